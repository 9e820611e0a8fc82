package cellophone.render;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.Tap;
import cellophone.patch.ModulePlan;
import cellophone.patch.Palette;
import cellophone.patch.PortRef;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the last generation of a grid for a {@link Picture}; or, of a single row, the last many.
 */
final class GridHistory implements Tap {
  private final Shape<?> shape;
  private final long end;
  private final int side;
  private final Grid[] recent;
  private long frames;

  private GridHistory(Shape<?> shape, long end, int side) {
    this.shape = shape;
    this.end = end;
    this.side = side;
    int kept = shape.rows() == 1 ? Math.min(side, shape.width()) : 1;
    recent = Stream.generate(shape::newFrame).limit(kept).toArray(Grid[]::new);
  }

  /** Null if the patch has no grid. */
  static @Nullable GridHistory ofFirstGrid(Engine engine, long end, int side) {
    for (ModulePlan module : engine.patch().modules().values()) {
      for (ModulePlan.Output output : module.outputs()) {
        if (output.shape().kind() == Grid.class) {
          GridHistory view = new GridHistory(output.shape(), end, side);
          engine.taps().attach(new PortRef(module.key(), output.name()), shape -> view);
          return view;
        }
      }
    }
    return null;
  }

  @Override
  public void onFrame(Frame frame) {
    if (frame.time() < end) {
      recent[(int) (frames++ % recent.length)].copy(frame);
    }
  }

  void draw(Bitmap canvas, int left, int top) {
    // The planes of a 3-D grid lie side by side, a cell apart.
    int across = (int) Math.ceil(Math.sqrt(shape.depth()));
    int width = shape.width() + (across > 1 ? 1 : 0);
    int height = Math.max(shape.height(), recent.length) + (across > 1 ? 1 : 0);
    double cellsAPixel = (double) across * Math.max(width, height) / side;
    long oldest = Math.max(0, frames - recent.length);
    for (int pixel = 0; pixel < side * side; pixel++) {
      int x = (int) (Math.floorMod(pixel, side) * cellsAPixel);
      int y = (int) (Math.floorDiv(pixel, side) * cellsAPixel);
      int plane = y / height * across + x / width;
      if (x < across * width
          && plane < shape.depth()
          && x % width < shape.width()
          && y % height < Math.max(shape.height(), recent.length)) {
        Grid grid = recent[(int) ((oldest + y) % recent.length)];
        int state = grid.get(x % width, plane * shape.height() + y % height % shape.height());
        canvas.fill(
            left + pixel % side,
            top + pixel / side,
            1,
            1,
            Palette.HEAT.colour(state, shape.states()));
      }
    }
  }
}
