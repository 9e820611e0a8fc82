package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Shape;
import org.jspecify.annotations.Nullable;

/** An input of anything but audio. It gives at most one frame a tick. */
abstract sealed class Inlet<F extends Frame> implements In<F>
    permits FrameInlet, JoinInlet, NewestInlet, NoteInlet {
  private final Shape<F> shape;
  private final Health health;
  private RingReader<?>[] readers = {};
  private boolean fresh;

  Inlet(Shape<F> shape, Health health) {
    this.shape = shape;
    this.health = health;
  }

  @Override
  public final Shape<F> shape() {
    return shape;
  }

  @Override
  public final boolean fresh() {
    return fresh;
  }

  void connect(RingReader<?>[] sources) {
    readers = sources;
  }

  /** Asks each source to step at that sample; see {@link Node#stepAt}. */
  final void step(long time) {
    for (RingReader<?> reader : readers) {
      reader.step(time);
    }
  }

  /** The sample at which the next frame is due. */
  long pending() {
    long first = Clock.NEVER;
    for (RingReader<?> reader : readers) {
      first = Math.min(first, reader.pending());
    }
    return first;
  }

  /** Reads the frame that is due, and returns whether there was one. */
  final boolean take(long now) {
    fresh = read(now);
    return fresh;
  }

  abstract boolean read(long now);

  /**
   * Delivers the newest frame again, to a module that has restarted or resumed. Notes are never
   * repeated.
   */
  void repeat() {}

  /** The reader with the oldest frame that is due, or null. */
  final @Nullable RingReader<?> due(long now) {
    RingReader<?> oldest = null;
    long first = now + 1;
    for (RingReader<?> reader : readers) {
      long time = reader.pending();
      oldest = time < first ? reader : oldest;
      first = Math.min(first, time);
    }
    if (oldest != null && first < now && oldest.route() == Route.AHEAD) {
      health.late.incrementAndGet();
    }
    return oldest;
  }
}
