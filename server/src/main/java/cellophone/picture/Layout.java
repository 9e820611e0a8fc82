package cellophone.picture;

import cellophone.api.Shape;
import cellophone.stream.Region;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Where the cells of a stream lie in a picture, and which part of that is shown. The planes of a
 * 3-D grid lie side by side with borders between them. A 1-D grid scrolls upwards, a row a
 * generation.
 *
 * @param grid the whole grid
 * @param region what is streamed of it
 * @param rowStarts for each streamed row, the index of its first cell in the picture. Cells that no
 *     row covers are borders
 * @param window x, y, width and height of what is shown. In a picture that scrolls it moves down by
 *     one row as a generation comes in
 */
public record Layout(
    Shape<?> grid,
    Region region,
    int width,
    int height,
    List<Integer> rowStarts,
    List<Integer> window) {

  /** A crop that has too little of the grid in it. */
  static final class BadCrop extends Exception {
    private static final long serialVersionUID = 1;

    BadCrop(String why) {
      super(why);
    }
  }

  /**
   * @param crop x, y, width and height; or empty
   * @param size the longest side of a streamed frame
   * @param margin whether to stream the cells round a crop too, so that contours go on from one
   *     projector to the next
   */
  static Layout of(Shape<?> grid, List<Integer> crop, int size, boolean margin) throws BadCrop {
    if (grid.depth() > 1) {
      return tiled(grid, crop, size);
    }
    List<Integer> box = inside(crop, grid.width(), grid.rows());
    int around = margin && Math.max(box.get(2), box.get(3)) + 4 <= size ? 2 : 0;
    int left = Math.min(around, box.get(0));
    int top = Math.min(around, box.get(1));
    Region region =
        Region.of(
            grid,
            List.of(
                box.get(0) - left,
                box.get(1) - top,
                box.get(2) + left + around,
                box.get(3) + top + around),
            size);
    int width = region.shape().width();
    int rows = region.shape().rows();
    int across = Math.min(width, box.get(2));
    if (grid.rows() == 1) {
      int history = (across * 9 + 15) / 16;
      return new Layout(
          grid,
          region,
          width,
          history + 1,
          List.of(history * width),
          List.of(left, 0, across, history));
    }
    return new Layout(
        grid,
        region,
        width,
        rows,
        IntStream.range(0, rows).mapToObj(row -> row * width).toList(),
        List.of(left, top, across, Math.min(rows, box.get(3))));
  }

  private static Layout tiled(Shape<?> grid, List<Integer> crop, int size) throws BadCrop {
    Region region = Region.of(grid, List.of(), size);
    int across = region.shape().width() + 1;
    int rows = region.shape().rows();
    int planes = Math.min(grid.depth(), rows);
    int down = (rows + planes - 1) / planes + 1;
    int columns = (int) Math.ceil(Math.sqrt(planes));
    int width = columns * across - 1;
    int height = (planes + columns - 1) / columns * down - 1;
    List<Integer> rowStarts =
        IntStream.range(0, rows)
            .mapToObj(
                row -> {
                  int plane = row * planes / rows;
                  int y = row - (plane * rows + planes - 1) / planes;
                  return (plane / columns * down + y) * width + plane % columns * across;
                })
            .toList();
    return new Layout(grid, region, width, height, rowStarts, inside(crop, width, height));
  }

  /**
   * The part of a crop that lies in the grid. Less than half of it is refused, because a few cells
   * that fill a wall make it strobe.
   */
  private static List<Integer> inside(List<Integer> crop, int width, int height) throws BadCrop {
    if (crop.isEmpty()) {
      return List.of(0, 0, width, height);
    } else if (crop.get(2) == 0 || crop.get(3) == 0) {
      throw new BadCrop("it is x,y,width,height, and neither width nor height may be 0");
    }
    int across = Math.min(crop.get(2), width - crop.get(0));
    int down = Math.min(crop.get(3), height - crop.get(1));
    if (2 * across < Math.min(crop.get(2), width) || 2 * down < Math.min(crop.get(3), height)) {
      throw new BadCrop(
          "%s of x,y,width,height = %d,%d,%d,%d lies outside the %d x %d cells"
              .formatted(
                  across > 0 && down > 0 ? "most" : "all",
                  crop.get(0),
                  crop.get(1),
                  crop.get(2),
                  crop.get(3),
                  width,
                  height));
    }
    return List.of(crop.get(0), crop.get(1), across, down);
  }

  boolean scrolls() {
    return grid.rows() == 1;
  }

  /** The weight of state 0 where regions meet. A lone live cell would otherwise be a speck. */
  double ground() {
    return grid.states() == 2 ? 0.6 : 1;
  }

  /** The index in the picture of a place in the grid, from 0 to 1; or -1 if it is not streamed. */
  int indexOf(double x, double y) {
    int column =
        (int) Math.floor((x * grid.width() - region.x()) * region.shape().width() / region.width());
    int row = (int) Math.floor((y * grid.rows() - region.y()) * rowStarts.size() / region.rows());
    return column < 0 || column >= region.shape().width() || row < 0 || row >= rowStarts.size()
        ? -1
        : rowStarts.get(row) + column;
  }
}
