package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import cellophone.api.Shape;
import org.jspecify.annotations.Nullable;

/** An input of grids, values or partials, from one source. */
final class FrameInlet<F extends Frame> extends Inlet<F> {
  private @Nullable RingReader<?> source;
  private boolean repeating;

  FrameInlet(Shape<F> shape, Health health) {
    super(shape, health);
  }

  @Override
  public F frame() {
    return shape().kind().cast(requireNonNull(source).frame());
  }

  @Override
  void connect(RingReader<?>[] sources) {
    super.connect(sources);
    source = sources[0];
  }

  @Override
  void repeat() {
    repeating = frame().span() > 0;
  }

  @Override
  boolean read(long now) {
    RingReader<?> reader = due(now);
    boolean fresh = reader != null || repeating;
    repeating = false;
    if (reader != null) {
      reader.take();
    }
    return fresh;
  }
}
