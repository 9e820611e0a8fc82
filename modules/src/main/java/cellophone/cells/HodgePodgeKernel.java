package cellophone.cells;

import cellophone.api.Grid;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.simd.Simd;

/**
 * Steps one row of a hodge podge machine, in cells of 8 or 16 bits.
 *
 * <p>The sums over a neighbourhood are made in two passes: down the columns, then along the row. A
 * cell's <em>tally</em> is 1 if it is infected and 16 if it is ill, so one sum counts both.
 */
public abstract sealed class HodgePodgeKernel permits ByteHodgePodge, ShortHodgePodge {
  /** Stands for a row of zeros, such as the one beyond a dead edge. */
  static final int NO_ROW = -1;

  // The kinds of column sum: over three rows, over those above and below, and over the cell's own.
  static final int THREE_ROWS = 0;
  static final int OUTER_ROWS = 1;
  static final int OWN_ROW = 2;

  /** A grid of one row that the caller may use as a destination. */
  public final Grid scratchRow;

  final int width;
  final int illState;

  /** The kind of column sum that is used for a cell's own column. */
  final int middle;

  /** The kind of column sum that is used for the columns to its left and right. */
  int sides = THREE_ROWS;

  int k1 = 1;
  int k2 = 1;
  int g;

  HodgePodgeKernel(Shape<Grid> shape, boolean countsItself) {
    width = shape.width();
    illState = shape.states() - 1;
    scratchRow = Shape.grid(width, 1, 1, shape.states()).newFrame();
    middle = countsItself ? THREE_ROWS : OUTER_ROWS;
  }

  /** Vectors are used only if requested and available, and if a row fills one. */
  public static HodgePodgeKernel of(Shape<Grid> shape, boolean countsItself, boolean vector) {
    return shape.bits() == 8
        ? new ByteHodgePodge(shape, countsItself, vector && Simd.ON)
        : new ShortHodgePodge(shape, countsItself, vector && Simd.ON);
  }

  /** An exercise for {@link Setup#warmUp}. */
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

  /** The first pass: computes the column sums for row y. */
  public final void sumColumns(Grid grid, int y, boolean moore, boolean wrap) {
    int last = grid.rows() - 1;
    int above = y > 0 ? y - 1 : wrap ? last : NO_ROW;
    int below = y < last ? y + 1 : wrap ? 0 : NO_ROW;
    sides = moore ? THREE_ROWS : OWN_ROW;
    if (middle == THREE_ROWS || moore) {
      sumRows(grid, above, y, below, THREE_ROWS);
    }
    if (middle == OUTER_ROWS) {
      sumRows(grid, above, NO_ROW, below, OUTER_ROWS);
    }
    if (!moore) {
      sumRows(grid, NO_ROW, y, NO_ROW, OWN_ROW);
    }
    padEnds(wrap);
  }

  /**
   * The second pass: after {@link #sumColumns}, writes the next states of row y to {@code row} of
   * {@code to}.
   */
  public final void apply(int k1, int k2, int g, Grid from, int y, Grid to, int row) {
    this.k1 = k1;
    this.k2 = k2;
    this.g = g;
    applyRule(from, y * width, to, row * width);
  }

  /** Sums the states and the tallies of three rows, column by column, as the kind {@code into}. */
  abstract void sumRows(Grid grid, int above, int own, int below, int into);

  /** Fills in the side sums for the column beyond each end of the row. */
  abstract void padEnds(boolean wrap);

  abstract void applyRule(Grid from, int at, Grid to, int nextAt);

  final int tally(int state) {
    return Math.min(state, 1) + 15 * Math.max(state - illState + 1, 0);
  }

  /**
   * The hodge podge rule: the next state, from a cell's state and the sums over its neighbourhood.
   */
  final int nextState(int state, int tally, int sum) {
    int infected = tally & 15;
    return state == illState
        ? 0
        : Math.min(
            illState,
            state == 0 ? infected / k1 + (tally >> 4) / k2 : sum / Math.max(1, infected) + g);
  }
}
