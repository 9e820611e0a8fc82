package cellophone.osc;

import cellophone.engine.Engine;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.support.TimeSource;

/** The clocks and encoders that all subscribers share. Only the sending thread may encode. */
record SendContext(
    Engine engine,
    Streams streams,
    PlaybackClock clock,
    TimeSource time,
    TimeTags timeTags,
    OscEncoder encoder,
    FrameEncoder frameEncoder) {
  /** With encoders of its own, for one sending thread. */
  SendContext(Engine engine, Streams streams, PlaybackClock clock, TimeSource time) {
    this(engine, streams, clock, time, new TimeTags(time), new OscEncoder(), new FrameEncoder());
  }
}
