package cellophone.cells;

import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.api.ShortGrid;

/**
 * The kernel for more than 256 states. {@link VectorShortHodgePodge} is the vector version of its
 * loops.
 */
final class ShortHodgePodge extends HodgePodgeKernel {
  // Entry x + 1 is column x, so that both ends have a neighbour.
  final short[][] sums;
  final short[][] tallies;

  private final short[] zeroRow;
  private final boolean vector;

  ShortHodgePodge(Shape<Grid> shape, boolean countsItself, boolean vector) {
    super(shape, countsItself);
    this.vector = vector && width >= VectorShortHodgePodge.LANES;
    sums = new short[OWN_ROW + 1][width + 2];
    tallies = new short[OWN_ROW + 1][width + 2];
    zeroRow = new short[width];
  }

  @Override
  void sumRows(Grid grid, int above, int own, int below, int into) {
    short[] cells = ((ShortGrid) grid).cells();
    short[] a = above == NO_ROW ? zeroRow : cells;
    short[] b = own == NO_ROW ? zeroRow : cells;
    short[] c = below == NO_ROW ? zeroRow : cells;
    int aAt = Math.max(0, above) * width;
    int bAt = Math.max(0, own) * width;
    int cAt = Math.max(0, below) * width;
    short[] sum = sums[into];
    short[] tally = tallies[into];
    if (vector) {
      int last = width - VectorShortHodgePodge.LANES;
      VectorShortHodgePodge.columnLoop(illState, a, aAt, b, bAt, c, cAt, sum, tally, 0, last);
      VectorShortHodgePodge.columnLoop(illState, a, aAt, b, bAt, c, cAt, sum, tally, last, width);
      return;
    }
    for (int x = 0; x < width; x++) {
      sum[x + 1] = (short) (a[aAt + x] + b[bAt + x] + c[cAt + x]);
      tally[x + 1] = (short) (tally(a[aAt + x]) + tally(b[bAt + x]) + tally(c[cAt + x]));
    }
  }

  @Override
  void padEnds(boolean wrap) {
    padEnds(sums[sides], wrap);
    padEnds(tallies[sides], wrap);
  }

  private void padEnds(short[] columns, boolean wrap) {
    columns[0] = wrap ? columns[width] : 0;
    columns[width + 1] = wrap ? columns[1] : 0;
  }

  @Override
  void applyRule(Grid from, int at, Grid to, int nextAt) {
    short[] cells = ((ShortGrid) from).cells();
    short[] next = ((ShortGrid) to).cells();
    if (vector) {
      int last = width - VectorShortHodgePodge.LANES;
      int aheadAt = Math.min(at + 2 * width, cells.length - width);
      VectorShortHodgePodge.meanLoop(this, cells, aheadAt, next, nextAt, 0, last);
      VectorShortHodgePodge.ruleLoop(this, cells, at, next, nextAt, 0, last);
      VectorShortHodgePodge.meanLoop(this, cells, aheadAt, next, nextAt, last, width);
      VectorShortHodgePodge.ruleLoop(this, cells, at, next, nextAt, last, width);
      return;
    }
    for (int x = 0; x < width; x++) {
      next[nextAt + x] =
          (short) nextState(cells[at + x], neighbourhoodSum(tallies, x), neighbourhoodSum(sums, x));
    }
  }

  private int neighbourhoodSum(short[][] columns, int x) {
    return columns[sides][x] + columns[middle][x + 1] + columns[sides][x + 2];
  }
}
