package cellophone.cells;

import static cellophone.simd.Species.EXACT_SHORTS;
import static cellophone.simd.Species.FLOATS;
import static cellophone.simd.Species.INTS;
import static cellophone.simd.Species.SHORTS;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;

/**
 * The two passes of {@link ShortHodgePodge} in 16-bit lanes, without a branch or a mask. The last
 * vector of a row overlaps the one before, so there is no tail. It has a call of its own, since
 * only a plain count lets the compiler drop the checks of the bounds.
 *
 * <p>Vectors have no integer division, but floats divide these small numbers exactly enough: with
 * divisors up to 9, taking 0.45 off the quotient makes rounding floor it, and adding 1.5 * 2^23
 * leaves the rounded result in the float's low bits. Even and odd cells are divided in turn.
 */
final class VectorShortHodgePodge {
  static final int LANES = SHORTS.length();

  /** Beside many ill cells a mean may pass 2^15. Less this, it fits a signed lane. */
  private static final short LOWERED = 1 << 14;

  private VectorShortHodgePodge() {}

  static void columnLoop(
      int top,
      short[] above,
      int aboveAt,
      short[] own,
      int ownAt,
      short[] below,
      int belowAt,
      short[] sums,
      short[] tallies,
      int from,
      int to) {
    ShortVector one = ShortVector.broadcast(SHORTS, (short) 1);
    ShortVector worst = ShortVector.broadcast(SHORTS, (short) (top - 1));
    short threeWorst = (short) (3 * (top - 1));
    for (int x = from; x < to; x += LANES) {
      ShortVector a = ShortVector.fromArray(SHORTS, above, aboveAt + x);
      ShortVector b = ShortVector.fromArray(SHORTS, own, ownAt + x);
      ShortVector c = ShortVector.fromArray(SHORTS, below, belowAt + x);
      EXACT_SHORTS.cast(a.add(b).add(c)).intoArray(sums, x + 1);
      ShortVector unwell = a.min(one).add(b.min(one)).add(c.min(one));
      ShortVector ill = a.max(worst).add(b.max(worst)).add(c.max(worst)).sub(threeWorst);
      EXACT_SHORTS.cast(ill.mul((short) 15).add(unwell)).intoArray(tallies, x + 1);
    }
  }

  /**
   * Writes what each cell becomes if it is infected. It calls no helper, which the compiler might
   * not inline, and would then box the vectors.
   */
  static void meanLoop(ShortHodgePodge row, short[] next, int nextAt, int from, int to) {
    short loweredTop = (short) (row.top - LOWERED);
    FloatVector rounder = FloatVector.broadcast(FLOATS, 0x1.8p23f + row.g - LOWERED);
    FloatVector nearlyHalf = FloatVector.broadcast(FLOATS, 0.45f);
    IntVector lower = IntVector.broadcast(INTS, 0xFFFF);
    short[] sideSums = row.sums[row.sides];
    short[] middleSums = row.sums[row.middle];
    short[] sideTallies = row.tallies[row.sides];
    short[] middleTallies = row.tallies[row.middle];
    for (int x = from; x < to; x += LANES) {
      IntVector infected =
          ShortVector.fromArray(SHORTS, sideTallies, x)
              .add(ShortVector.fromArray(SHORTS, middleTallies, x + 1))
              .add(ShortVector.fromArray(SHORTS, sideTallies, x + 2))
              .and((short) 15)
              .max((short) 1)
              .reinterpretAsInts();
      IntVector sum =
          ShortVector.fromArray(SHORTS, sideSums, x)
              .add(ShortVector.fromArray(SHORTS, middleSums, x + 1))
              .add(ShortVector.fromArray(SHORTS, sideSums, x + 2))
              .reinterpretAsInts();
      IntVector even =
          ((FloatVector) sum.and(lower).convert(I2F, 0))
              .div(infected.and(lower).convert(I2F, 0))
              .sub(nearlyHalf)
              .add(rounder)
              .reinterpretAsInts();
      IntVector odd =
          ((FloatVector) sum.lanewise(LSHR, 16).convert(I2F, 0))
              .div(infected.lanewise(LSHR, 16).convert(I2F, 0))
              .sub(nearlyHalf)
              .add(rounder)
              .reinterpretAsInts();
      EXACT_SHORTS
          .cast(even.and(lower).or(odd.lanewise(LSHL, 16)).reinterpretAsShorts().min(loweredTop))
          .intoArray(next, nextAt + x);
    }
  }

  /** Goes on from what {@link #meanLoop} has written. */
  static void ruleLoop(
      ShortHodgePodge row, short[] cells, int at, short[] next, int nextAt, int from, int to) {
    ShortVector top = ShortVector.broadcast(SHORTS, (short) row.top);
    ShortVector one = ShortVector.broadcast(SHORTS, (short) 1);
    // Times 256 / k rounded up, and shifted by 8, is an exact division for counts up to 8.
    short overK1 = (short) ((255 + row.k1) / row.k1);
    short overK2 = (short) ((255 + row.k2) / row.k2);
    short[] sideTallies = row.tallies[row.sides];
    short[] middleTallies = row.tallies[row.middle];
    for (int x = from; x < to; x += LANES) {
      ShortVector tally =
          ShortVector.fromArray(SHORTS, sideTallies, x)
              .add(ShortVector.fromArray(SHORTS, middleTallies, x + 1))
              .add(ShortVector.fromArray(SHORTS, sideTallies, x + 2));
      ShortVector caught =
          tally
              .and((short) 15)
              .mul(overK1)
              .lanewise(ASHR, 8)
              .add(tally.lanewise(ASHR, 4).mul(overK2).lanewise(ASHR, 8));
      ShortVector worse = ShortVector.fromArray(SHORTS, next, nextAt + x).add(LOWERED);
      ShortVector state = ShortVector.fromArray(SHORTS, cells, at + x);
      ShortVector either = worse.sub(caught).mul(state.min(one)).add(caught);
      EXACT_SHORTS.cast(either.min(top).mul(top.sub(state).min(one))).intoArray(next, nextAt + x);
    }
  }
}
