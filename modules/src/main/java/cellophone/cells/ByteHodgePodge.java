package cellophone.cells;

import cellophone.api.ByteGrid;
import cellophone.api.Grid;
import cellophone.api.Shape;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * For up to 256 states. This is the plain twin of {@link VectorByteHodgePodge}, and does the last
 * column of an odd width for it.
 */
final class ByteHodgePodge extends HodgePodgeKernel {
  private static final VarHandle TWO =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);

  /** The sums, as {@link ScratchLines}. */
  final byte[] lines;

  /** The columns that the vector kernel does. */
  final int paired;

  private final int spacing;
  private final byte[] outside;

  ByteHodgePodge(Shape<Grid> shape, boolean countsItself, boolean vector) {
    super(shape, countsItself);
    paired = vector && width >= VectorByteHodgePodge.LANES ? width & ~1 : 0;
    spacing = ScratchLines.spacing(width);
    lines = new byte[11 * spacing];
    outside = new byte[width];
  }

  // Where column x is among the lines. Each line has room for a column before its first.

  /** For the vector kernel: 16 bits for what the cell becomes if it is infected. */
  int worse(int x) {
    return (x & 1) * spacing + (x & ~1);
  }

  /** It has 16 bits, so the even columns have one line and the odd ones another. */
  int sum(int which, int x) {
    return (2 + 3 * which + (x & 1)) * spacing + (x & ~1) + 2;
  }

  int tally(int which, int x) {
    return (4 + 3 * which) * spacing + x + 2;
  }

  @Override
  void sumRows(Grid grid, int above, int own, int below, int into) {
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
    for (int x = paired; x < width; x++) {
      int first = a[aAt + x] & 0xFF;
      int second = b[bAt + x] & 0xFF;
      int third = c[cAt + x] & 0xFF;
      TWO.set(lines, sum(into, x), (short) (first + second + third));
      lines[tally(into, x)] = (byte) (tally(first) + tally(second) + tally(third));
    }
  }

  @Override
  void padEnds(boolean wrap) {
    join(-1, width - 1, wrap);
    join(width, 0, wrap);
  }

  private void join(int beyond, int opposite, boolean wrap) {
    TWO.set(lines, sum(sides, beyond), wrap ? sumOf(sides, opposite) : (short) 0);
    lines[tally(sides, beyond)] = wrap ? lines[tally(sides, opposite)] : 0;
  }

  @Override
  void applyRule(Grid from, int at, Grid to, int nextAt) {
    byte[] cells = ((ByteGrid) from).cells();
    byte[] next = ((ByteGrid) to).cells();
    if (paired > 0) {
      int last = paired - VectorByteHodgePodge.LANES;
      VectorByteHodgePodge.meanLoop(this, 0);
      VectorByteHodgePodge.meanLoop(this, 1);
      VectorByteHodgePodge.ruleLoop(this, cells, at, next, nextAt, 0, last);
      VectorByteHodgePodge.ruleLoop(this, cells, at, next, nextAt, last, paired);
    }
    for (int x = paired; x < width; x++) {
      int tally = lines[tally(sides, x - 1)] + lines[tally(middle, x)] + lines[tally(sides, x + 1)];
      int sum = sumOf(sides, x - 1) + sumOf(middle, x) + sumOf(sides, x + 1);
      next[nextAt + x] = (byte) nextState(cells[at + x] & 0xFF, tally, sum);
    }
  }

  private short sumOf(int which, int x) {
    return (short) TWO.get(lines, sum(which, x));
  }
}
