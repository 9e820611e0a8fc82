package cellophone.stream;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Shape;
import java.util.List;

/**
 * A rectangle of a grid, or the whole of any frame, with the shape to which it is sampled down.
 *
 * @param isWhole whether frames are copied unchanged
 */
public record Region(int x, int y, int width, int rows, Shape<?> shape, boolean isWhole) {
  static Region whole(Shape<?> source) {
    return new Region(0, 0, source.width(), source.rows(), source, true);
  }

  /**
   * The part of a source that a stream sends.
   *
   * @param crop x, y, width and height, which are clamped to the grid; or empty
   * @param size the longest side of the result
   */
  public static Region of(Shape<?> source, List<Integer> crop, int size) {
    if (source.kind() != Grid.class) {
      return whole(source);
    }
    List<Integer> box = crop.isEmpty() ? List.of(0, 0, source.width(), source.rows()) : crop;
    int x = Math.min(box.get(0), source.width() - 1);
    int y = Math.min(box.get(1), source.rows() - 1);
    int width = Math.max(1, Math.min(box.get(2), source.width() - x));
    int rows = Math.max(1, Math.min(box.get(3), source.rows() - y));
    long side = Math.max(size, Math.max(width, rows));
    if (side == size && width == source.width() && rows == source.rows()) {
      return whole(source);
    }
    Shape<Grid> shape =
        Shape.grid(
            (int) Math.max(1, width * (long) size / side),
            (int) Math.max(1, rows * (long) size / side),
            1,
            source.states());
    return new Region(x, y, width, rows, shape, false);
  }

  /** Fills a frame of {@link #shape} from a frame of the source. It does not copy the stamp. */
  public void copy(Frame source, Frame target) {
    if (isWhole) {
      target.copy(source);
      return;
    }
    Grid from = (Grid) source;
    Grid to = (Grid) target;
    for (int row = 0; row < to.rows(); row++) {
      int sourceRow = y + (int) ((long) row * rows / to.rows());
      for (int column = 0; column < to.width(); column++) {
        to.set(column, row, from.get(x + (int) ((long) column * width / to.width()), sourceRow));
      }
    }
    to.generation(from.generation());
  }
}
