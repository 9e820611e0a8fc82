package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Shape;
import cellophone.api.Values;
import org.jspecify.annotations.Nullable;

/**
 * A formula's input. It takes all the frames that are due and keeps the newest, so a formula with
 * many sources never holds one of them up.
 */
final class NewestInlet extends Inlet<Values> {
  private @Nullable RingReader<?> source;
  private Values frame;
  private boolean repeating;
  private long version;

  NewestInlet(Shape<Values> shape, Health health) {
    super(shape, health);
    frame = shape.newFrame();
  }

  @Override
  public Values frame() {
    return frame;
  }

  /** A number that grows with each frame. */
  long version() {
    return version;
  }

  boolean isAnnounced() {
    return source != null && source.route() == Route.ON_SAMPLE;
  }

  @Override
  void connect(RingReader<?>[] sources) {
    super.connect(sources);
    source = sources[0];
  }

  @Override
  long pending() {
    return source == null ? Clock.NEVER : source.pending();
  }

  @Override
  void repeat() {
    repeating = version > 0;
  }

  /** Drops the frames that a voice's earlier note has left. */
  void discard() {
    while (source != null && source.pending() != Clock.NEVER) {
      frame = (Values) source.take();
    }
  }

  @Override
  boolean read(long now) {
    boolean fresh = repeating;
    repeating = false;
    while (source != null && source.pending() <= now) {
      frame = (Values) source.take();
      version++;
      fresh = true;
    }
    return fresh;
  }
}
