package cellophone.cells;

import cellophone.api.BitGrid;
import cellophone.api.Shape;
import cellophone.simd.Simd;
import java.util.Arrays;

/**
 * Steps a Life-like rule 64 cells at a time, with bit-sliced adders. {@link VectorLife} is the
 * vector version, for Conway's rule.
 *
 * <p>The grid is processed in strips of rows that fit the L1 cache, each as one flat run of words.
 * The first pass adds each cell to its left and right neighbours as if the rows were joined end to
 * end, and then corrects both ends of each row. The second pass adds three such rows.
 */
public final class LifeKernel {
  private static final int STRIP_WORDS = 1024;
  private static final int LIFE_BIRTH = 1 << 3;
  private static final int LIFE_SURVIVAL = 1 << 2 | 1 << 3;

  private final int stride;
  private final int lastBit;
  private final int stripRows;
  private final boolean vector;

  // The low and high bits of each horizontal sum, from the row above the strip to the row below it.
  private final long[] ones;
  private final long[] twos;

  /** Vectors are used only if requested and available, and if a row fills one. */
  public LifeKernel(int width, boolean vector) {
    stride = (width + 63) / 64;
    this.vector = vector && Simd.ON && stride >= VectorLife.LANES;
    lastBit = (width - 1) % 64;
    stripRows = Math.max(1, STRIP_WORDS / stride);
    ones = new long[(stripRows + 2) * stride];
    twos = new long[ones.length];
  }

  /** An exercise for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    BitGrid grid = (BitGrid) Shape.grid(1000, 100, 1, 2).newFrame();
    LifeKernel kernel = new LifeKernel(grid.width(), true);
    return () -> kernel.step(grid, grid, 0, grid.rows(), true, LIFE_BIRTH, LIFE_SURVIVAL);
  }

  /**
   * Writes a range of rows of the next generation. Bit n of {@code birth} and {@code survival}
   * stands for n live neighbours.
   */
  public void step(
      BitGrid from, BitGrid to, int firstRow, int endRow, boolean wrap, int birth, int survival) {
    if (!vector || birth != LIFE_BIRTH || survival != LIFE_SURVIVAL) {
      stepScalar(from, to, firstRow, endRow, wrap, birth, survival);
      return;
    }
    int first = Math.min(endRow, Math.max(firstRow, VectorLife.MARGIN));
    int pairs = Math.max(0, Math.min(endRow, from.rows() - VectorLife.MARGIN) - first) / 2;
    int end = first + 2 * pairs;
    stepScalar(from, to, firstRow, first, wrap, birth, survival);
    for (int row = first; row < end; row += VectorLife.ROWS) {
      VectorLife.step(from, to, row, Math.min(VectorLife.ROWS, end - row), wrap);
    }
    stepScalar(from, to, end, endRow, wrap, birth, survival);
  }

  private void stepScalar(
      BitGrid from, BitGrid to, int firstRow, int endRow, boolean wrap, int birth, int survival) {
    long[] cells = from.words();
    long[] next = to.words();
    for (int row = firstRow; row < endRow; row += stripRows) {
      int rows = Math.min(stripRows, endRow - row);
      sumBorderRow(from, row - 1, 0, wrap);
      sumRows(cells, row * stride, rows, stride, wrap);
      sumBorderRow(from, row + rows, (rows + 1) * stride, wrap);
      if (birth != LIFE_BIRTH || survival != LIFE_SURVIVAL) {
        applyAnyRule(cells, next, row * stride, rows * stride, birth, survival << 1);
      } else {
        applyConway(cells, next, row * stride, rows * stride);
      }
      for (int end = (row + 1) * stride - 1;
          lastBit < 63 && end < (row + rows) * stride;
          end += stride) {
        next[end] &= (2L << lastBit) - 1;
      }
    }
  }

  /** The first pass for a row next to the strip, which may lie beyond the edge. */
  private void sumBorderRow(BitGrid from, int row, int into, boolean wrap) {
    if (wrap || (row >= 0 && row < from.rows())) {
      sumRows(from.words(), Math.floorMod(row, from.rows()) * stride, 1, into, wrap);
    } else {
      Arrays.fill(ones, into, into + stride, 0);
      Arrays.fill(twos, into, into + stride, 0);
    }
  }

  private void sumRows(long[] cells, int at, int rows, int into, boolean wrap) {
    for (int i = 1; i < rows * stride - 1; i++) {
      sumWord(cells[at + i], cells[at + i - 1] >>> 63, cells[at + i + 1] << 63, into + i);
    }
    long wrapMask = wrap ? 1 : 0;
    for (int row = 0; row < rows; row++, at += stride, into += stride) {
      long first = cells[at];
      long last = cells[at + stride - 1];
      long beforeFirst = last >>> lastBit & wrapMask;
      long afterLast = (first & wrapMask) << lastBit;
      if (stride == 1) {
        sumWord(first, beforeFirst, afterLast, into);
      } else {
        sumWord(first, beforeFirst, cells[at + 1] << 63, into);
        sumWord(last, cells[at + stride - 2] >>> 63, afterLast, into + stride - 1);
      }
    }
  }

  private void sumWord(long own, long carriedLeft, long carriedRight, int into) {
    long left = own << 1 | carriedLeft;
    long right = own >>> 1 | carriedRight;
    ones[into] = left ^ right ^ own;
    twos[into] = carry(left, right, own);
  }

  private static long carry(long a, long b, long c) {
    return (a & b) | (c & (a ^ b));
  }

  /**
   * Conway's rule: a cell lives if its 3 x 3 block holds three live cells, or four including
   * itself.
   */
  private void applyConway(long[] cells, long[] next, int at, int words) {
    for (int i = 0; i < words; i++) {
      long odd = ones[i] ^ ones[i + stride] ^ ones[i + 2 * stride];
      long carried = carry(ones[i], ones[i + stride], ones[i + 2 * stride]);
      long two = twos[i] ^ twos[i + stride] ^ twos[i + 2 * stride];
      long four = carry(twos[i], twos[i + stride], twos[i + 2 * stride]) ^ (two & carried);
      next[at + i] = (odd ^ four) & ~(odd ^ two ^ carried) & (odd | cells[at + i]);
    }
  }

  /**
   * Here bit n of {@code birth} and {@code survival} stands for n live cells in the whole 3 x 3
   * block.
   */
  private void applyAnyRule(long[] cells, long[] next, int at, int words, int birth, int survival) {
    for (int i = 0; i < words; i++) {
      long odd = ones[i] ^ ones[i + stride] ^ ones[i + 2 * stride];
      long carried = carry(ones[i], ones[i + stride], ones[i + 2 * stride]);
      long pair = twos[i] ^ twos[i + stride] ^ twos[i + 2 * stride];
      long pairs = carry(twos[i], twos[i + stride], twos[i + 2 * stride]);
      long two = pair ^ carried;
      long four = pairs ^ (pair & carried);
      long eight = pairs & pair & carried;
      long alive = cells[at + i];
      long lives = 0;
      for (int left = birth | survival; left != 0; left &= left - 1) {
        int n = Integer.numberOfTrailingZeros(left);
        long differs =
            (odd ^ broadcastBit(n, 0))
                | (two ^ broadcastBit(n, 1))
                | (four ^ broadcastBit(n, 2))
                | (eight ^ broadcastBit(n, 3));
        lives |=
            ~differs & ((alive & broadcastBit(survival, n)) | (~alive & broadcastBit(birth, n)));
      }
      next[at + i] = lives;
    }
  }

  /** A word with every bit equal to the chosen bit. */
  private static long broadcastBit(int bits, int which) {
    return -(long) (bits >> which & 1);
  }
}
