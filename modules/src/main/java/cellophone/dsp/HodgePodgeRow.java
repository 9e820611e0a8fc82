package cellophone.dsp;

import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.ShortGrid;

/**
 * Steps one row of a hodge podge machine. This is the plain twin of {@link VectorHodgePodge}.
 *
 * <p>The sums over a neighbourhood are made in two passes: down the columns, then along the row. A
 * cell's <em>tally</em> is 1 if it is infected and 16 if it is ill, so one sum counts both.
 */
public final class HodgePodgeRow {
  // Entry x + 1 is column x, so that both ends have a neighbour.
  final short[] sums;
  final short[] tallies;
  private final short[] ownStates;
  private final short[] ownTallies;
  private final short[] outside;
  final int width;

  /** A row for the caller to write into. */
  public final short[] spare;

  final int top;
  private final boolean countsItself;
  private final boolean vector;

  // What the columns to the left and right add: all three cells, or only the middle one.
  short[] sideSums;
  short[] sideTallies;

  // What the cell's own column adds: with the cell, or without.
  final short[] middleSums;
  final short[] middleTallies;

  // 256 / k rounded up: times that and shifted by 8 is an exact division for counts up to 8.
  int overK1;
  int overK2;
  int g;

  /** The vector kernel is used only if asked for, available, and the row fills a vector. */
  public HodgePodgeRow(int width, int states, boolean countsItself, boolean vector) {
    this.countsItself = countsItself;
    this.width = width;
    this.top = states - 1;
    this.vector = vector && Simd.ON && width >= VectorHodgePodge.LANES;
    // Whole vectors of any width.
    int room = (width + 127) & -128;
    sums = new short[room + 2];
    tallies = new short[room + 2];
    ownStates = new short[room + 2];
    ownTallies = new short[room + 2];
    outside = new short[width];
    sideSums = sums;
    sideTallies = tallies;
    middleSums = countsItself ? sums : new short[room + 2];
    middleTallies = countsItself ? tallies : new short[room + 2];
    spare = new short[width];
  }

  /** Work for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    ShortGrid grid = (ShortGrid) Shape.grid(200, 16, 1, 1000).newFrame();
    HodgePodgeRow kernel = new HodgePodgeRow(grid.width(), 1000, true, true);
    return () -> {
      for (int y = 0; y < grid.rows(); y++) {
        kernel.gather(grid, y, y % 2 == 0, y % 3 == 0);
        kernel.apply(1, 1, 200, grid.cells(), y * grid.width(), grid.cells(), y * grid.width());
      }
    };
  }

  /** The first pass, for row y. */
  public void gather(ShortGrid grid, int y, boolean moore, boolean wrap) {
    short[] cells = grid.cells();
    int rows = grid.rows();
    short[] above = y == 0 && !wrap ? outside : cells;
    short[] below = y == rows - 1 && !wrap ? outside : cells;
    int aboveAt = y == 0 ? above.length - width : (y - 1) * width;
    int belowAt = y == rows - 1 ? 0 : (y + 1) * width;
    columns(above, aboveAt, cells, y * width, below, belowAt, sums, tallies);
    if (!countsItself) {
      columns(above, aboveAt, outside, 0, below, belowAt, middleSums, middleTallies);
    }
    sideSums = moore ? sums : ownStates;
    sideTallies = moore ? tallies : ownTallies;
    if (!moore) {
      columns(outside, 0, cells, y * width, outside, 0, ownStates, ownTallies);
    }
    sideSums[0] = wrap ? sideSums[width] : 0;
    sideTallies[0] = wrap ? sideTallies[width] : 0;
    sideSums[width + 1] = wrap ? sideSums[1] : 0;
    sideTallies[width + 1] = wrap ? sideTallies[1] : 0;
  }

  /** The second pass: writes the gathered row's next states. */
  public void apply(int k1, int k2, int g, short[] cells, int at, short[] next, int nextAt) {
    this.overK1 = (255 + k1) / k1;
    this.overK2 = (255 + k2) / k2;
    this.g = g;
    if (vector) {
      int last = width - VectorHodgePodge.LANES;
      VectorHodgePodge.ruleLoop(this, cells, at, next, nextAt, 0, last);
      VectorHodgePodge.ruleLoop(this, cells, at, next, nextAt, last, width);
      return;
    }
    for (int x = 0; x < width; x++) {
      int state = cells[at + x];
      int tally = sideTallies[x] + middleTallies[x + 1] + sideTallies[x + 2];
      int infected = tally & 15;
      int result;
      if (state == 0) {
        result = ((infected * overK1) >> 8) + (((tally >> 4) * overK2) >> 8);
      } else if (state == top) {
        result = 0;
      } else {
        result = (sideSums[x] + middleSums[x + 1] + sideSums[x + 2]) / Math.max(1, infected) + g;
      }
      next[nextAt + x] = (short) Math.min(top, result);
    }
  }

  private void columns(
      short[] above,
      int aboveAt,
      short[] own,
      int ownAt,
      short[] below,
      int belowAt,
      short[] intoSums,
      short[] intoTallies) {
    if (vector) {
      int last = width - VectorHodgePodge.LANES;
      VectorHodgePodge.columnLoop(
          this, above, aboveAt, own, ownAt, below, belowAt, intoSums, intoTallies, 0, last);
      VectorHodgePodge.columnLoop(
          this, above, aboveAt, own, ownAt, below, belowAt, intoSums, intoTallies, last, width);
      return;
    }
    for (int x = 0; x < width; x++) {
      int a = above[aboveAt + x];
      int b = own[ownAt + x];
      int c = below[belowAt + x];
      intoSums[x + 1] = (short) (a + b + c);
      intoTallies[x + 1] = (short) (tally(a) + tally(b) + tally(c));
    }
  }

  private int tally(int state) {
    return Math.min(state, 1) + 15 * Math.max(state - top + 1, 0);
  }
}
