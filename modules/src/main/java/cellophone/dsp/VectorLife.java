package cellophone.dsp;

import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The two passes of {@link LifeStrips} for Conway's rule, a vector of words at a time. The last
 * vector of a strip overlaps the one before, so there is no tail.
 */
final class VectorLife {
  private static final VectorSpecies<Long> LONGS = LongVector.SPECIES_PREFERRED;
  private static final Class<? extends LongVector> EXACT =
      LONGS.vectorType().asSubclass(LongVector.class);
  static final int LANES = LONGS.length();

  private VectorLife() {}

  static void across(long[] cells, int at, int words, long[] ones, long[] twos, int into) {
    acrossLoop(cells, at, ones, twos, into, 0, words - LANES);
    acrossLoop(cells, at, ones, twos, into, words - LANES, words);
  }

  static void down(
      long[] ones, long[] twos, int stride, long[] cells, long[] next, int at, int words) {
    downLoop(ones, twos, stride, cells, next, at, 0, words - LANES);
    downLoop(ones, twos, stride, cells, next, at, words - LANES, words);
  }

  private static void acrossLoop(
      long[] cells, int at, long[] ones, long[] twos, int into, int from, int to) {
    for (int i = from; i < to; i += LANES) {
      LongVector own = LongVector.fromArray(LONGS, cells, at + i);
      LongVector left =
          own.lanewise(LSHL, 1)
              .or(LongVector.fromArray(LONGS, cells, at + i - 1).lanewise(LSHR, 63));
      LongVector right =
          own.lanewise(LSHR, 1)
              .or(LongVector.fromArray(LONGS, cells, at + i + 1).lanewise(LSHL, 63));
      LongVector either = left.lanewise(XOR, right);
      EXACT.cast(either.lanewise(XOR, own)).intoArray(ones, into + i);
      EXACT.cast(left.and(right).or(own.and(either))).intoArray(twos, into + i);
    }
  }

  private static void downLoop(
      long[] ones, long[] twos, int stride, long[] cells, long[] next, int at, int from, int to) {
    for (int i = from; i < to; i += LANES) {
      LongVector a = LongVector.fromArray(LONGS, ones, i);
      LongVector b = LongVector.fromArray(LONGS, ones, i + stride);
      LongVector c = LongVector.fromArray(LONGS, ones, i + 2 * stride);
      LongVector either = a.lanewise(XOR, b);
      LongVector odd = either.lanewise(XOR, c);
      LongVector carried = a.and(b).or(c.and(either));
      a = LongVector.fromArray(LONGS, twos, i);
      b = LongVector.fromArray(LONGS, twos, i + stride);
      c = LongVector.fromArray(LONGS, twos, i + 2 * stride);
      either = a.lanewise(XOR, b);
      LongVector two = either.lanewise(XOR, c);
      LongVector four = a.and(b).or(c.and(either)).lanewise(XOR, two.and(carried));
      EXACT
          .cast(
              odd.lanewise(XOR, four)
                  .and(four.lanewise(XOR, two).lanewise(XOR, carried))
                  .and(odd.or(LongVector.fromArray(LONGS, cells, at + i))))
          .intoArray(next, at + i);
    }
  }
}
