package cellophone.cells;

import cellophone.api.Grid;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.simd.Simd;

/**
 * Steps one row of a hodge podge machine, in cells of a byte or of 16 bits.
 *
 * <p>The sums over a neighbourhood are made in two passes: down the columns, then along the row. A
 * cell's <em>tally</em> is 1 if it is infected and 16 if it is ill, so one sum counts both.
 */
public abstract sealed class HodgePodgeKernel permits ByteHodgePodge, ShortHodgePodge {
  /** In place of a row: nothing, as beyond a dead edge. */
  static final int NO_ROW = -1;

  // The sums down the columns: of three cells, of those above and below, and of the row alone.
  static final int WHOLE = 0;
  static final int HOLLOW = 1;
  static final int OWN = 2;

  /** A row for the caller to write into. */
  public final Grid scratchRow;

  final int width;
  final int top;

  /** The sums that a cell's own column adds. */
  final int middle;

  /** The sums that the columns to its left and right add. */
  int sides = WHOLE;

  int k1 = 1;
  int k2 = 1;
  int g;

  HodgePodgeKernel(Shape<Grid> shape, boolean countsItself) {
    width = shape.width();
    top = shape.states() - 1;
    scratchRow = Shape.grid(width, 1, 1, shape.states()).newFrame();
    middle = countsItself ? WHOLE : HOLLOW;
  }

  /** A vector kernel is used only if asked for, available, and the row fills a vector. */
  public static HodgePodgeKernel of(Shape<Grid> shape, boolean countsItself, boolean vector) {
    return shape.bits() == 8
        ? new ByteHodgePodge(shape, countsItself, vector && Simd.ON)
        : new ShortHodgePodge(shape, countsItself, vector && Simd.ON);
  }

  /** Work for {@link Setup#warmUp}. */
  public static Runnable exercise(int states) {
    Shape<Grid> shape = Shape.grid(400, 8, 1, states);
    Grid grid = shape.newFrame();
    HodgePodgeKernel kernel = of(shape, true, true);
    return () -> {
      for (int y = 0; y < grid.rows(); y++) {
        kernel.sumColumns(grid, y, y % 2 == 0, y % 3 == 0);
        kernel.apply(1, 1, 1, grid, y, grid, y);
      }
    };
  }

  /** The first pass, for row y. */
  public final void sumColumns(Grid grid, int y, boolean moore, boolean wrap) {
    int last = grid.rows() - 1;
    int above = y > 0 ? y - 1 : wrap ? last : NO_ROW;
    int below = y < last ? y + 1 : wrap ? 0 : NO_ROW;
    sides = moore ? WHOLE : OWN;
    if (middle == WHOLE || moore) {
      sumRows(grid, above, y, below, WHOLE);
    }
    if (middle == HOLLOW) {
      sumRows(grid, above, NO_ROW, below, HOLLOW);
    }
    if (!moore) {
      sumRows(grid, NO_ROW, y, NO_ROW, OWN);
    }
    padEnds(wrap);
  }

  /** The second pass: writes the next states of row y, which has been gathered, into a row. */
  public final void apply(int k1, int k2, int g, Grid from, int y, Grid to, int row) {
    this.k1 = k1;
    this.k2 = k2;
    this.g = g;
    applyRule(from, y * width, to, row * width);
  }

  abstract void sumRows(Grid grid, int above, int own, int below, int into);

  /** Gives the sums of the sides a column beyond each end. */
  abstract void padEnds(boolean wrap);

  abstract void applyRule(Grid from, int at, Grid to, int nextAt);

  final int tally(int state) {
    return Math.min(state, 1) + 15 * Math.max(state - top + 1, 0);
  }

  /** The rule itself, from a cell's state and the sums over its neighbourhood. */
  final int nextState(int state, int tally, int sum) {
    int infected = tally & 15;
    return state == top
        ? 0
        : Math.min(
            top, state == 0 ? infected / k1 + (tally >> 4) / k2 : sum / Math.max(1, infected) + g);
  }
}
