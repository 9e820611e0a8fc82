package cellophone.osc;

import cellophone.engine.Engine;
import cellophone.engine.Parking;
import cellophone.engine.PlaybackClock;
import cellophone.engine.TimeSource;

/** What all streams need in order to send on time. Only the sending thread uses the encoder. */
record Outbound(
    Engine engine,
    PlaybackClock clock,
    TimeSource time,
    TimeTags tags,
    OscEncoder encoder,
    Parking sender) {}
