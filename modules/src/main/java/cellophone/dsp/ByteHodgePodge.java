package cellophone.dsp;

import cellophone.api.ByteGrid;
import cellophone.api.Grid;
import cellophone.api.Shape;

/**
 * For up to 256 states. This is the plain twin of {@link VectorByteHodgePodge}, and does the last
 * column of an odd width for it.
 */
final class ByteHodgePodge extends HodgePodgeRow {
  // Column x is entry x / 2 + 1 of its sums, and x + 1 of the tallies: both ends have a neighbour.
  // The tallies have one more, since the vector kernel reads the odd ones a byte further on.
  final short[][] evenSums;
  final short[][] oddSums;
  final byte[][] tallies;

  /** For the vector kernel: what the even cells and the odd ones become if they are infected. */
  final short[][] worse;

  private final byte[] outside;

  /** The columns that the vector kernel does. */
  private final int paired;

  ByteHodgePodge(Shape<Grid> shape, boolean countsItself, boolean vector) {
    super(shape, countsItself);
    paired = vector && width >= VectorByteHodgePodge.LANES ? width & ~1 : 0;
    evenSums = new short[OWN + 1][width / 2 + 2];
    oddSums = new short[OWN + 1][width / 2 + 2];
    tallies = new byte[OWN + 1][width + 3];
    worse = new short[2][paired / 2];
    outside = new byte[width];
  }

  @Override
  void columns(Grid grid, int above, int own, int below, int into) {
    byte[] cells = ((ByteGrid) grid).cells();
    byte[] a = above == NO_ROW ? outside : cells;
    byte[] b = own == NO_ROW ? outside : cells;
    byte[] c = below == NO_ROW ? outside : cells;
    int aAt = Math.max(0, above) * width;
    int bAt = Math.max(0, own) * width;
    int cAt = Math.max(0, below) * width;
    if (paired > 0) {
      int last = paired - VectorByteHodgePodge.LANES;
      VectorByteHodgePodge.columnLoop(this, a, aAt, b, bAt, c, cAt, into, 0, last);
      VectorByteHodgePodge.columnLoop(this, a, aAt, b, bAt, c, cAt, into, last, paired);
    }
    byte[] tally = tallies[into];
    for (int parity = 0; parity < 2; parity++) {
      short[] sum = sums(into, parity);
      for (int x = paired + parity; x < width; x += 2) {
        int first = a[aAt + x] & 0xFF;
        int second = b[bAt + x] & 0xFF;
        int third = c[cAt + x] & 0xFF;
        sum[entry(x)] = (short) (first + second + third);
        tally[x + 1] = (byte) (tally(first) + tally(second) + tally(third));
      }
    }
  }

  @Override
  void joinEnds(boolean wrap) {
    join(-1, width - 1, wrap);
    join(width, 0, wrap);
  }

  private void join(int beyond, int opposite, boolean wrap) {
    sums(sides, beyond)[entry(beyond)] = wrap ? sums(sides, opposite)[entry(opposite)] : 0;
    tallies[sides][beyond + 1] = wrap ? tallies[sides][opposite + 1] : 0;
  }

  @Override
  void rule(Grid from, int at, Grid to, int nextAt) {
    byte[] cells = ((ByteGrid) from).cells();
    byte[] next = ((ByteGrid) to).cells();
    if (paired > 0) {
      int last = paired - VectorByteHodgePodge.LANES;
      for (int parity = 0; parity < 2; parity++) {
        VectorByteHodgePodge.meanLoop(this, parity, 0, last);
        VectorByteHodgePodge.meanLoop(this, parity, last, paired);
      }
      VectorByteHodgePodge.ruleLoop(this, cells, at, next, nextAt, 0, last);
      VectorByteHodgePodge.ruleLoop(this, cells, at, next, nextAt, last, paired);
    }
    byte[] sideTallies = tallies[sides];
    byte[] ownTallies = tallies[middle];
    for (int parity = 0; parity < 2; parity++) {
      short[] sideSums = sums(sides, parity + 1);
      short[] ownSums = sums(middle, parity);
      for (int x = paired + parity; x < width; x += 2) {
        int tally = sideTallies[x] + ownTallies[x + 1] + sideTallies[x + 2];
        int sum = sideSums[entry(x - 1)] + ownSums[entry(x)] + sideSums[entry(x + 1)];
        next[nextAt + x] = (byte) next(cells[at + x] & 0xFF, tally, sum);
      }
    }
  }

  /** The array that column x is in. */
  short[] sums(int which, int x) {
    return ((x & 1) == 0 ? evenSums : oddSums)[which];
  }

  private static int entry(int x) {
    return (x >> 1) + 1;
  }
}
