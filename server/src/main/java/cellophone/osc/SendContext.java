package cellophone.osc;

import cellophone.engine.Engine;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.Parker;
import cellophone.support.TimeSource;

/** What all streams need in order to send on time. Only the sending thread uses the encoder. */
record SendContext(
    Engine engine,
    Streams streams,
    PlaybackClock clock,
    TimeSource time,
    TimeTags timeTags,
    OscEncoder encoder,
    FrameEncoder frameEncoder,
    Parker senderParker) {}
