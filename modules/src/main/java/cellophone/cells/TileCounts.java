package cellophone.cells;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The {@code rows} and {@code columns} settings: counts the states in each tile of a grid. */
public final class TileCounts implements Bands.Task {
  private static final long MAX_COUNTS = 1 << 24;

  private final Shape<Grid> shape;
  private final int rows;
  private final int columns;
  private final Bands bands;

  /** By tile, row by row, and then by state. */
  private final Supplier<int[][]> counts;

  private @Nullable Grid grid;

  public TileCounts(Setup setup, Shape<Grid> shape, int maxTiles) {
    this.shape = shape;
    rows = setup.fixed("rows", Types.whole(1, maxTiles), Math.min(4, shape.rows()), "Tiles down.");
    columns =
        setup.fixed(
            "columns", Types.whole(1, maxTiles), Math.min(4, shape.width()), "Tiles across.");
    if (rows > shape.rows() || columns > shape.width()) {
      setup.refuse(
          rows > shape.rows() ? "rows" : "columns",
          "the grid is only %d x %d".formatted(shape.width(), shape.rows()));
    } else if ((long) rows * columns > Math.min(maxTiles, MAX_COUNTS / shape.states())) {
      setup.refuse(
          "rows",
          "that is more than the limit of %d tiles"
              .formatted(Math.min(maxTiles, MAX_COUNTS / shape.states())));
    }
    bands = setup.bands();
    counts = setup.scratch(4L * count() * shape.states(), () -> new int[count()][shape.states()]);
  }

  public int count() {
    return (int) Math.min(Limits.PARTIALS, (long) rows * columns);
  }

  /**
   * Counts the states in each tile. Where the tiles do not divide a side evenly, their sizes differ
   * by one cell.
   */
  public void measure(Grid next) {
    grid = next;
    bands.run(rows, shape.size() / rows, this);
  }

  @Override
  public void run(int band, int first, int end) {
    int[][] count = counts.get();
    for (int row = first; row < end; row++) {
      for (int column = 0; column < columns; column++) {
        Arrays.fill(count[row * columns + column], 0);
      }
      for (int y = edge(row, rows, shape.rows()); y < edge(row + 1, rows, shape.rows()); y++) {
        for (int column = 0; column < columns; column++) {
          requireNonNull(grid)
              .count(
                  y,
                  edge(column, columns, shape.width()),
                  edge(column + 1, columns, shape.width()),
                  count[row * columns + column]);
        }
      }
    }
  }

  private static int edge(int tile, int tiles, int cells) {
    return (int) ((long) tile * cells / tiles);
  }

  /** For each tile, writes the mean of {@code stateValues[state]} over its cells. */
  public void means(double[] stateValues, double[] into) {
    for (int tile = 0; tile < into.length; tile++) {
      int[] count = counts.get()[tile];
      double sum = 0;
      long cells = 0;
      for (int state = 0; state < count.length; state++) {
        sum += count[state] * stateValues[state];
        cells += count[state];
      }
      into[tile] = sum / cells;
    }
  }
}
