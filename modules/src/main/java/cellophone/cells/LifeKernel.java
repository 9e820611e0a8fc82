package cellophone.cells;

import cellophone.api.BitGrid;
import cellophone.api.Shape;
import cellophone.simd.Simd;
import java.util.Arrays;

/**
 * Steps Life 64 cells at a time, with adders made of bitwise operations. This is the plain twin of
 * {@link VectorLife}.
 *
 * <p>A strip of rows is one flat run of words. The first pass adds each cell to its left and right
 * neighbours as if the rows were joined end to end, and then mends the two ends of each row. The
 * second adds three such rows. A strip is small enough to stay in the nearest cache.
 */
public final class LifeKernel {
  private static final int STRIP_WORDS = 1024;
  private static final int LIFE_BIRTH = 1 << 3;
  private static final int LIFE_SURVIVAL = 1 << 2 | 1 << 3;

  private final int stride;
  private final int lastBit;
  private final int stripRows;
  private final boolean vector;

  // The two bits of each sum of three, from the row above the strip to the one below.
  private final long[] ones;
  private final long[] twos;

  /** The vector kernel is used only if asked for, available, and the row fills a vector. */
  public LifeKernel(int width, boolean vector) {
    stride = (width + 63) / 64;
    this.vector = vector && Simd.ON && stride >= VectorLife.LANES;
    lastBit = (width - 1) % 64;
    stripRows = Math.max(1, STRIP_WORDS / stride);
    ones = new long[(stripRows + 2) * stride];
    twos = new long[ones.length];
  }

  /** Work for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    BitGrid grid = (BitGrid) Shape.grid(1000, 100, 1, 2).newFrame();
    LifeKernel kernel = new LifeKernel(grid.width(), true);
    return () -> kernel.step(grid, grid, 0, grid.rows(), true, LIFE_BIRTH, LIFE_SURVIVAL);
  }

  /** Writes some rows of the next generation. Bit n of a rule is for n live neighbours. */
  public void step(
      BitGrid from, BitGrid to, int firstRow, int endRow, boolean wrap, int birth, int survival) {
    if (!vector || birth != LIFE_BIRTH || survival != LIFE_SURVIVAL) {
      plain(from, to, firstRow, endRow, wrap, birth, survival);
      return;
    }
    int first = Math.min(endRow, Math.max(firstRow, VectorLife.MARGIN));
    int end = Math.max(first, Math.min(endRow, from.rows() - VectorLife.MARGIN));
    plain(from, to, firstRow, first, wrap, birth, survival);
    for (int row = first; row < end; row += VectorLife.ROWS) {
      VectorLife.step(from, to, row, Math.min(VectorLife.ROWS, end - row), wrap);
    }
    plain(from, to, end, endRow, wrap, birth, survival);
  }

  private void plain(
      BitGrid from, BitGrid to, int firstRow, int endRow, boolean wrap, int birth, int survival) {
    long[] cells = from.words();
    long[] next = to.words();
    for (int row = firstRow; row < endRow; row += stripRows) {
      int rows = Math.min(stripRows, endRow - row);
      beside(from, row - 1, 0, wrap);
      across(cells, row * stride, rows, stride, wrap);
      beside(from, row + rows, (rows + 1) * stride, wrap);
      if (birth != LIFE_BIRTH || survival != LIFE_SURVIVAL) {
        anyRule(cells, next, row * stride, rows * stride, birth, survival << 1);
      } else {
        life(cells, next, row * stride, rows * stride);
      }
      for (int end = (row + 1) * stride - 1;
          lastBit < 63 && end < (row + rows) * stride;
          end += stride) {
        next[end] &= (2L << lastBit) - 1;
      }
    }
  }

  /** The first pass for a row next to the strip, which may lie beyond the edge. */
  private void beside(BitGrid from, int row, int into, boolean wrap) {
    if (wrap || (row >= 0 && row < from.rows())) {
      across(from.words(), Math.floorMod(row, from.rows()) * stride, 1, into, wrap);
    } else {
      Arrays.fill(ones, into, into + stride, 0);
      Arrays.fill(twos, into, into + stride, 0);
    }
  }

  private void across(long[] cells, int at, int rows, int into, boolean wrap) {
    for (int i = 1; i < rows * stride - 1; i++) {
      add(cells[at + i], cells[at + i - 1] >>> 63, cells[at + i + 1] << 63, into + i);
    }
    long joined = wrap ? 1 : 0;
    for (int row = 0; row < rows; row++, at += stride, into += stride) {
      long first = cells[at];
      long last = cells[at + stride - 1];
      long beforeFirst = last >>> lastBit & joined;
      long afterLast = (first & joined) << lastBit;
      if (stride == 1) {
        add(first, beforeFirst, afterLast, into);
      } else {
        add(first, beforeFirst, cells[at + 1] << 63, into);
        add(last, cells[at + stride - 2] >>> 63, afterLast, into + stride - 1);
      }
    }
  }

  private void add(long own, long carriedLeft, long carriedRight, int into) {
    long left = own << 1 | carriedLeft;
    long right = own >>> 1 | carriedRight;
    ones[into] = left ^ right ^ own;
    twos[into] = carry(left, right, own);
  }

  private static long carry(long a, long b, long c) {
    return (a & b) | (c & (a ^ b));
  }

  /** A cell lives if its block of nine holds three, or four with itself among them. */
  private void life(long[] cells, long[] next, int at, int words) {
    for (int i = 0; i < words; i++) {
      long odd = ones[i] ^ ones[i + stride] ^ ones[i + 2 * stride];
      long carried = carry(ones[i], ones[i + stride], ones[i + 2 * stride]);
      long two = twos[i] ^ twos[i + stride] ^ twos[i + 2 * stride];
      long four = carry(twos[i], twos[i + stride], twos[i + 2 * stride]) ^ (two & carried);
      next[at + i] = (odd ^ four) & ~(odd ^ two ^ carried) & (odd | cells[at + i]);
    }
  }

  /** Here bit n of a rule is for a block of nine that holds n. */
  private void anyRule(long[] cells, long[] next, int at, int words, int birth, int survival) {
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
            (odd ^ all(n, 0)) | (two ^ all(n, 1)) | (four ^ all(n, 2)) | (eight ^ all(n, 3));
        lives |= ~differs & ((alive & all(survival, n)) | (~alive & all(birth, n)));
      }
      next[at + i] = lives;
    }
  }

  /** One bit, in every place of a word. */
  private static long all(int bits, int which) {
    return -(long) (bits >> which & 1);
  }
}
