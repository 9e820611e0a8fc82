package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Shape;
import cellophone.api.Values;

/**
 * An input of values from several sources, joined end to end. It has a new frame whenever any
 * source has. It is made from the sources' own frames alone, so a snapshot needs nothing of it.
 */
final class JoinInlet extends Inlet<Values> {
  private final Values joined;
  private RingReader<?>[] sources = {};
  private boolean repeating;

  JoinInlet(Shape<Values> shape, Health health) {
    super(shape, health);
    joined = shape.newFrame();
  }

  @Override
  public Values frame() {
    return joined;
  }

  @Override
  void connect(RingReader<?>[] readers) {
    super.connect(readers);
    sources = readers;
  }

  @Override
  void repeat() {
    join();
    repeating = joined.span() > 0;
  }

  @Override
  boolean read(long now) {
    boolean fresh = due(now) != null || repeating;
    repeating = false;
    for (RingReader<?> source : sources) {
      if (source.pending() <= now) {
        source.take();
      }
    }
    join();
    return fresh;
  }

  /** The result lasts until the next frame that any source is expected to give. */
  private void join() {
    int at = 0;
    long newest = 0;
    boolean last = true;
    boolean settled = true;
    for (RingReader<?> source : sources) {
      Values frame = (Values) source.frame();
      System.arraycopy(frame.array(), 0, joined.array(), at, frame.size());
      at += frame.size();
      newest = Math.max(newest, frame.time());
      last &= frame.last();
      settled &= frame.settled();
    }
    long next = Clock.NEVER;
    for (RingReader<?> source : sources) {
      long end = source.frame().time() + source.frame().span();
      next = end > newest ? Math.min(next, end) : next;
    }
    joined.stamp(newest, next == Clock.NEVER ? 0 : (int) (next - newest), last);
    if (settled) {
      joined.markSettled();
    }
  }
}
