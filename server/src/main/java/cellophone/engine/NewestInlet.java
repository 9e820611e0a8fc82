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

  /** The frame until the present source has given one. */
  private Values earlier;

  private boolean hasTaken;
  private boolean repeating;
  private long version;

  NewestInlet(Shape<Values> shape, Health health) {
    super(shape, health);
    earlier = shape.newFrame();
  }

  @Override
  public Values frame() {
    return hasTaken && source != null ? (Values) source.frame() : earlier;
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
    earlier = frame();
    hasTaken = false;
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
    hasTaken |= source != null && source.takeAll(Clock.NEVER - 1) > 0;
  }

  @Override
  boolean read(long now) {
    int taken = source == null ? 0 : source.takeAll(now);
    boolean fresh = repeating || taken > 0;
    repeating = false;
    hasTaken |= taken > 0;
    version += taken;
    return fresh;
  }
}
