package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Shape;
import org.jspecify.annotations.Nullable;

/** An input of anything but audio. It takes at most one frame a tick. */
abstract sealed class Inlet<F extends Frame> implements In<F> permits FrameInlet, NoteInlet {
  private final Shape<F> shape;
  private final Health health;
  private RingReader<?>[] links = {};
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
    links = sources;
  }

  final void step(long time) {
    for (RingReader<?> link : links) {
      link.step(time);
    }
  }

  /** The sample of the next frame. */
  long pending() {
    long first = Clock.NEVER;
    for (RingReader<?> link : links) {
      first = Math.min(first, link.pending());
    }
    return first;
  }

  /** Takes what is due, and returns whether there was anything. */
  final boolean take(long now) {
    fresh = read(now);
    return fresh;
  }

  abstract boolean read(long now);

  /**
   * Has the newest frame arrive again, for a module that has missed or forgotten it. Notes never
   * do.
   */
  void repeat() {}

  /** The link with the oldest frame that is due, if there is one. */
  final @Nullable RingReader<?> due(long now) {
    RingReader<?> oldest = null;
    long first = now + 1;
    for (RingReader<?> link : links) {
      long time = link.pending();
      oldest = time < first ? link : oldest;
      first = Math.min(first, time);
    }
    if (oldest != null && first < now && oldest.route() == Route.AHEAD) {
      health.late.incrementAndGet();
    }
    return oldest;
  }
}
