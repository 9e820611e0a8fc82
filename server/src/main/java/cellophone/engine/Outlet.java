package cellophone.engine;

import cellophone.api.Frame;
import cellophone.api.Out;
import cellophone.api.Shape;
import java.util.stream.Stream;

/** An output port of a running module. */
abstract sealed class Outlet<F extends Frame> implements Out<F> permits FrameOutlet, AudioOutlet {
  private static final Tap[] NO_TAPS = {};

  private final Shape<F> shape;
  private volatile Tap[] taps = NO_TAPS;

  Outlet(Shape<F> shape) {
    this.shape = shape;
  }

  @Override
  public final Shape<F> shape() {
    return shape;
  }

  abstract Node node();

  final Tap[] taps() {
    return taps;
  }

  final synchronized void add(Tap tap) {
    taps = Stream.concat(Stream.of(taps), Stream.of(tap)).toArray(Tap[]::new);
    node().tellRunner(GraphRunner::onTapped);
  }

  final synchronized void remove(Tap tap) {
    taps = Stream.of(taps).filter(each -> !each.equals(tap)).toArray(Tap[]::new);
  }
}
