package cellophone.cells;

import static cellophone.simd.Species.EXACT_LONGS;
import static cellophone.simd.Species.LONGS;
import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.AND;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.OR;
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

  /**
   * A, B, C and D are four rows from the top down. Each turn reads C and D, and writes B and C. Two
   * rows a turn spare most of the moves between registers.
   *
   * <p>The compiler boxes a vector whose class it cannot tell, and the profiles of the library's
   * methods do not always tell it. So this calls no helper, not even {@code and} or {@code or}, and
   * casts the vectors that come from the last turn.
   */
  private static void columnLoop(long[] cells, long[] next, int at, int stride, int rows) {
    LongVector ownB = LongVector.broadcast(LONGS, 0);
    LongVector eitherB = ownB;
    LongVector bothB = ownB;
    LongVector onesB = ownB;
    LongVector twosB = ownB;
    LongVector onesA = ownB;
    LongVector twosA = ownB;
    // The first turn lacks the rows above. Its results go where the second overwrites them.
    int to = at + stride;
    for (int end = at + (rows + 2) * stride; at < end; to = at + stride, at = to + stride) {
      onesA = EXACT_LONGS.cast(onesA);
      twosA = EXACT_LONGS.cast(twosA);
      onesB = EXACT_LONGS.cast(onesB);
      twosB = EXACT_LONGS.cast(twosB);
      ownB = EXACT_LONGS.cast(ownB);
      eitherB = EXACT_LONGS.cast(eitherB);
      bothB = EXACT_LONGS.cast(bothB);

      LongVector beforeC = LongVector.fromArray(LONGS, cells, at - 1).lanewise(LSHR, 63);
      LongVector afterC = LongVector.fromArray(LONGS, cells, at + 1).lanewise(LSHL, 63);
      LongVector ownC = LongVector.fromArray(LONGS, cells, at);
      LongVector leftC = ownC.lanewise(ADD, ownC).lanewise(OR, beforeC);
      LongVector rightC = ownC.lanewise(LSHR, 1).lanewise(OR, afterC);
      LongVector eitherC = leftC.lanewise(XOR, rightC);
      LongVector bothC = leftC.lanewise(AND, rightC);
      LongVector onesC = eitherC.lanewise(XOR, ownC);
      LongVector twosC = bothC.lanewise(OR, ownC.lanewise(AND, eitherC));
      LongVector outsideB = onesA.lanewise(XOR, onesC);
      LongVector carriedB =
          onesA.lanewise(AND, onesC).lanewise(OR, outsideB.lanewise(AND, eitherB));
      // There are two or three neighbours if exactly one of the four twos is set.
      LongVector twoOrThreeB =
          twosA
              .lanewise(XOR, twosC)
              .lanewise(XOR, carriedB.lanewise(XOR, bothB))
              .lanewise(AND, twosA.lanewise(OR, twosC).lanewise(XOR, carriedB.lanewise(OR, bothB)));
      LongVector livesB =
          twoOrThreeB.lanewise(AND, outsideB.lanewise(XOR, eitherB).lanewise(OR, ownB));
      EXACT_LONGS.cast(livesB).intoArray(next, to);

      LongVector beforeD = LongVector.fromArray(LONGS, cells, at + stride - 1).lanewise(LSHR, 63);
      LongVector afterD = LongVector.fromArray(LONGS, cells, at + stride + 1).lanewise(LSHL, 63);
      LongVector ownD = LongVector.fromArray(LONGS, cells, at + stride);
      LongVector leftD = ownD.lanewise(ADD, ownD).lanewise(OR, beforeD);
      LongVector rightD = ownD.lanewise(LSHR, 1).lanewise(OR, afterD);
      LongVector eitherD = leftD.lanewise(XOR, rightD);
      LongVector bothD = leftD.lanewise(AND, rightD);
      LongVector onesD = eitherD.lanewise(XOR, ownD);
      LongVector twosD = bothD.lanewise(OR, ownD.lanewise(AND, eitherD));
      LongVector outsideC = onesB.lanewise(XOR, onesD);
      LongVector carriedC =
          onesB.lanewise(AND, onesD).lanewise(OR, outsideC.lanewise(AND, eitherC));
      LongVector twoOrThreeC =
          twosB
              .lanewise(XOR, twosD)
              .lanewise(XOR, carriedC.lanewise(XOR, bothC))
              .lanewise(AND, twosB.lanewise(OR, twosD).lanewise(XOR, carriedC.lanewise(OR, bothC)));
      LongVector livesC =
          twoOrThreeC.lanewise(AND, outsideC.lanewise(XOR, eitherC).lanewise(OR, ownC));
      EXACT_LONGS.cast(livesC).intoArray(next, to + stride);

      onesA = onesC;
      twosA = twosC;
      ownB = ownD;
      eitherB = eitherD;
      bothB = bothD;
      onesB = onesD;
      twosB = twosD;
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
