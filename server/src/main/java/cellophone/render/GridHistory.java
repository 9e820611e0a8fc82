package cellophone.render;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.colour.Palette;
import java.util.stream.Stream;

/**
 * Keeps what a {@link Picture} shows of a grid of one shape: its last generation or, if the grid is
 * a single row, its last generations one below the other.
 */
final class GridHistory {
  private final Shape<?> shape;
  private final int side;

  /** A circular buffer. */
  private final Grid[] recent;

  private long frames;
  private boolean blank = true;

  /** {@code side} is that of the square to draw, in pixels. */
  GridHistory(Shape<?> shape, int side) {
    this.shape = shape;
    this.side = side;
    int kept = shape.rows() == 1 ? Math.min(side, shape.width()) : 1;
    recent = Stream.generate(shape::newFrame).limit(kept).toArray(Grid[]::new);
  }

  void add(Frame frame) {
    recent[(int) (frames++ % recent.length)].copy(frame);
    blank = false;
  }

  /** Shows that frame until one is added, since a grid that stands still publishes none. */
  void startWith(Frame frame) {
    if (blank) {
      recent[0].copy(frame);
      blank = false;
    }
  }

  void draw(Bitmap bitmap, int left, int top) {
    // The planes of a 3-D grid lie side by side, a cell apart.
    int across = (int) Math.ceil(Math.sqrt(shape.depth()));
    int width = shape.width() + (across > 1 ? 1 : 0);
    int height = Math.max(shape.height(), recent.length) + (across > 1 ? 1 : 0);
    double cellsPerPixel = (double) across * Math.max(width, height) / side;
    long oldest = Math.max(0, frames - recent.length);
    for (int pixel = 0; pixel < side * side; pixel++) {
      int x = (int) (Math.floorMod(pixel, side) * cellsPerPixel);
      int y = (int) (Math.floorDiv(pixel, side) * cellsPerPixel);
      int plane = y / height * across + x / width;
      if (x < across * width
          && plane < shape.depth()
          && x % width < shape.width()
          && y % height < Math.max(shape.height(), recent.length)) {
        Grid grid = recent[(int) ((oldest + y) % recent.length)];
        int state = grid.get(x % width, plane * shape.height() + y % height % shape.height());
        bitmap.fill(
            left + pixel % side,
            top + pixel / side,
            1,
            1,
            Palette.HEAT.colour(state, shape.states()));
      }
    }
  }
}
