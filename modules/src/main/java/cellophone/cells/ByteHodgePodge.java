package cellophone.cells;

import cellophone.api.ByteGrid;
import cellophone.api.Grid;
import cellophone.api.Shape;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The kernel for up to 256 states. Its scalar loops handle the columns that {@link
 * VectorByteHodgePodge} does not: all of them, or the last of an odd width.
 */
final class ByteHodgePodge extends HodgePodgeKernel {
  private static final VarHandle AS_SHORTS =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);

  /** The column sums, laid out as {@link ScratchLines} describes. */
  final byte[] lines;

  /** How many columns the vector loops handle; always even. */
  final int vectorColumns;

  private final int spacing;
  private final byte[] zeroRow;

  ByteHodgePodge(Shape<Grid> shape, boolean countsItself, boolean vector) {
    super(shape, countsItself);
    vectorColumns = vector && width >= VectorByteHodgePodge.LANES ? width & ~1 : 0;
    spacing = ScratchLines.spacing(width);
    lines = new byte[11 * spacing];
    zeroRow = new byte[width];
  }

  // The indices of column x in `lines`. Each line has room for a column before its first.

  /** For the vector loops: the 16 bits that hold the cell's next state if it is infected. */
  int infectedIndex(int x) {
    return (x & 1) * spacing + (x & ~1);
  }

  /** A sum takes 16 bits, so even and odd columns each have their own line. */
  int sumIndex(int which, int x) {
    return (2 + 3 * which + (x & 1)) * spacing + (x & ~1) + 2;
  }

  int tallyIndex(int which, int x) {
    return (4 + 3 * which) * spacing + x + 2;
  }

  @Override
  void sumRows(Grid grid, int above, int own, int below, int into) {
    byte[] cells = ((ByteGrid) grid).cells();
    byte[] a = above == NO_ROW ? zeroRow : cells;
    byte[] b = own == NO_ROW ? zeroRow : cells;
    byte[] c = below == NO_ROW ? zeroRow : cells;
    int aAt = Math.max(0, above) * width;
    int bAt = Math.max(0, own) * width;
    int cAt = Math.max(0, below) * width;
    if (vectorColumns > 0) {
      int last = vectorColumns - VectorByteHodgePodge.LANES;
      VectorByteHodgePodge.columnLoop(this, a, aAt, b, bAt, c, cAt, into, 0, last);
      VectorByteHodgePodge.columnLoop(this, a, aAt, b, bAt, c, cAt, into, last, vectorColumns);
    }
    for (int x = vectorColumns; x < width; x++) {
      int first = a[aAt + x] & 0xFF;
      int second = b[bAt + x] & 0xFF;
      int third = c[cAt + x] & 0xFF;
      AS_SHORTS.set(lines, sumIndex(into, x), (short) (first + second + third));
      lines[tallyIndex(into, x)] = (byte) (tally(first) + tally(second) + tally(third));
    }
  }

  @Override
  void padEnds(boolean wrap) {
    padEnd(-1, width - 1, wrap);
    padEnd(width, 0, wrap);
  }

  private void padEnd(int beyond, int opposite, boolean wrap) {
    AS_SHORTS.set(lines, sumIndex(sides, beyond), wrap ? sumOf(sides, opposite) : (short) 0);
    lines[tallyIndex(sides, beyond)] = wrap ? lines[tallyIndex(sides, opposite)] : 0;
  }

  @Override
  void applyRule(Grid from, int at, Grid to, int nextAt) {
    byte[] cells = ((ByteGrid) from).cells();
    byte[] next = ((ByteGrid) to).cells();
    if (vectorColumns > 0) {
      int last = vectorColumns - VectorByteHodgePodge.LANES;
      VectorByteHodgePodge.meanLoop(this, 0);
      VectorByteHodgePodge.meanLoop(this, 1);
      VectorByteHodgePodge.ruleLoop(this, cells, at, next, nextAt, 0, last);
      VectorByteHodgePodge.ruleLoop(this, cells, at, next, nextAt, last, vectorColumns);
    }
    for (int x = vectorColumns; x < width; x++) {
      int tally =
          lines[tallyIndex(sides, x - 1)]
              + lines[tallyIndex(middle, x)]
              + lines[tallyIndex(sides, x + 1)];
      int sum = sumOf(sides, x - 1) + sumOf(middle, x) + sumOf(sides, x + 1);
      next[nextAt + x] = (byte) nextState(cells[at + x] & 0xFF, tally, sum);
    }
  }

  private short sumOf(int which, int x) {
    return (short) AS_SHORTS.get(lines, sumIndex(which, x));
  }
}
