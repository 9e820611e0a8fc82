package cellophone.cells;

import static cellophone.simd.Species.EXACT_LONGS;
import static cellophone.simd.Species.LONGS;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import cellophone.api.BitGrid;
import jdk.incubator.vector.LongVector;

/**
 * The vector version of {@link LifeKernel} for Conway's rule, in one pass. A vector of words moves
 * down the strip and keeps the sums of the two previous rows in registers. The last vector of a row
 * overlaps the one before. Rows are read as if joined end to end, and their first and last cells
 * are corrected afterwards.
 */
final class VectorLife {
  static final int LANES = LONGS.length();

  /**
   * The rows at the top and at the bottom that are left to the scalar code, since this loop would
   * read outside the grid.
   */
  static final int MARGIN = 2;

  /** Rows in a strip. */
  static final int ROWS = 64;

  private VectorLife() {}

  /** Writes an even number of rows. */
  static void step(BitGrid from, BitGrid to, int row, int rows, boolean wrap) {
    int stride = from.stride();
    for (int word = 0; word < stride; word += LANES) {
      int at = (row - 1) * stride + Math.min(word, stride - LANES);
      columnLoop(from.words(), to.words(), at, stride, rows);
    }
    correctRowEnds(from, to.words(), row, rows, wrap);
  }

  private static void columnLoop(long[] cells, long[] next, int at, int stride, int rows) {
    LongVector own = LongVector.broadcast(LONGS, 0);
    LongVector oneBeside = own;
    LongVector twoBeside = own;
    LongVector ones = own;
    LongVector twos = own;
    LongVector onesAbove = own;
    LongVector twosAbove = own;
    // The first two results lack the rows above them. They go where the next two overwrite them.
    int to = at + stride;
    for (int end = at + (rows + 2) * stride; at < end; to = at - stride) {
      // The compiler writes out so short a loop after it has inlined it. That spares most moves
      // between registers, and a second copy in the source would be too long to inline.
      for (int turn = 0; turn < 2; turn++, at += stride, to += stride) {
        own = EXACT_LONGS.cast(own);
        oneBeside = EXACT_LONGS.cast(oneBeside);
        twoBeside = EXACT_LONGS.cast(twoBeside);
        ones = EXACT_LONGS.cast(ones);
        twos = EXACT_LONGS.cast(twos);
        onesAbove = EXACT_LONGS.cast(onesAbove);
        twosAbove = EXACT_LONGS.cast(twosAbove);

        LongVector below = LongVector.fromArray(LONGS, cells, at);
        LongVector left =
            below.add(below).or(LongVector.fromArray(LONGS, cells, at - 1).lanewise(LSHR, 63));
        LongVector right =
            below
                .lanewise(LSHR, 1)
                .or(LongVector.fromArray(LONGS, cells, at + 1).lanewise(LSHL, 63));
        LongVector either = left.lanewise(XOR, right);
        LongVector both = left.and(right);
        LongVector onesBelow = either.lanewise(XOR, below);
        LongVector twosBelow = both.or(below.and(either));
        LongVector oneOutside = onesAbove.lanewise(XOR, onesBelow);
        LongVector carried = onesAbove.and(onesBelow).or(oneOutside.and(oneBeside));
        // There are two or three neighbours if exactly one of the four twos is set.
        LongVector twoOrThree =
            twosAbove
                .lanewise(XOR, twosBelow)
                .lanewise(XOR, carried.lanewise(XOR, twoBeside))
                .and(twosAbove.or(twosBelow).lanewise(XOR, carried.or(twoBeside)));
        LongVector lives = twoOrThree.and(oneOutside.lanewise(XOR, oneBeside).or(own));
        EXACT_LONGS.cast(lives).intoArray(next, to);
        own = below;
        oneBeside = either;
        twoBeside = both;
        onesAbove = ones;
        twosAbove = twos;
        ones = onesBelow;
        twos = twosBelow;
      }
    }
  }

  /**
   * {@code seam} holds four bits for each of three rows: the row's last two cells, then its first
   * two.
   */
  private static void correctRowEnds(
      BitGrid from, long[] next, int firstRow, int rows, boolean wrap) {
    long[] cells = from.words();
    int stride = from.stride();
    int lastBit = (from.width() - 1) % 64;
    int aroundFirst = wrap ? 0xEEE : 0xCCC;
    int aroundLast = wrap ? 0x777 : 0x333;
    int seam = 0;
    for (int row = -2, at = (firstRow - 1) * stride; row < rows; row++, at += stride) {
      long end = cells[at + stride - 1] << ~lastBit | cells[at + stride - 2] >>> 1 >>> lastBit;
      seam = seam << 4 | (int) (end >>> 62) | ((int) cells[at] & 3) << 2;
      if (row >= 0) {
        next[at - stride] = (next[at - stride] & ~1L) | lives(seam & aroundFirst, seam >> 6);
        next[at - 1] =
            (next[at - 1] & ~(-1L << lastBit)) | lives(seam & aroundLast, seam >> 5) << lastBit;
      }
    }
  }

  private static long lives(int block, int own) {
    return (1L << 3 | (own & 1L) << 4) >> Integer.bitCount(block) & 1;
  }
}
