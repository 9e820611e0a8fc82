package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import cellophone.api.Shape;
import org.jspecify.annotations.Nullable;

/** An input of grids, values or partials, from one source. */
final class FrameInlet<F extends Frame> extends Inlet<F> {
  private @Nullable Frame frame;

  FrameInlet(Shape<F> shape, Health health) {
    super(shape, health);
  }

  @Override
  public F frame() {
    return shape().kind().cast(requireNonNull(frame));
  }

  @Override
  void connect(Link<?>[] sources) {
    super.connect(sources);
    frame = sources[0].frame();
  }

  @Override
  boolean read(long now) {
    Link<?> link = due(now);
    frame = link == null ? frame : link.take();
    return link != null;
  }
}
