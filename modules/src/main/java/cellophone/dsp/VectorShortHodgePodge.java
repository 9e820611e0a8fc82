package cellophone.dsp;

import static cellophone.dsp.Species.EXACT_SHORTS;
import static cellophone.dsp.Species.SHORTS;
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

  /** It calls no helper, which the compiler might not inline, and would then box the vectors. */
  static void ruleLoop(
      ShortHodgePodge row, short[] cells, int at, short[] next, int nextAt, int from, int to) {
    ShortVector top = ShortVector.broadcast(SHORTS, (short) row.top);
    ShortVector one = ShortVector.broadcast(SHORTS, (short) 1);
    // Times 256 / k rounded up, and shifted by 8, is an exact division for counts up to 8.
    short overK1 = (short) ((255 + row.k1) / row.k1);
    short overK2 = (short) ((255 + row.k2) / row.k2);
    short loweredTop = (short) (row.top - LOWERED);
    float rounder = 0x1.8p23f + row.g - LOWERED;
    short[] sideSums = row.sums[row.sides];
    short[] middleSums = row.sums[row.middle];
    short[] sideTallies = row.tallies[row.sides];
    short[] middleTallies = row.tallies[row.middle];
    for (int x = from; x < to; x += LANES) {
      ShortVector tally =
          ShortVector.fromArray(SHORTS, sideTallies, x)
              .add(ShortVector.fromArray(SHORTS, middleTallies, x + 1))
              .add(ShortVector.fromArray(SHORTS, sideTallies, x + 2));
      IntVector sum =
          ShortVector.fromArray(SHORTS, sideSums, x)
              .add(ShortVector.fromArray(SHORTS, middleSums, x + 1))
              .add(ShortVector.fromArray(SHORTS, sideSums, x + 2))
              .reinterpretAsInts();
      ShortVector infected = tally.and((short) 15);
      IntVector divisor = infected.max(one).reinterpretAsInts();
      IntVector even =
          ((FloatVector) sum.and(0xFFFF).convert(I2F, 0))
              .div(divisor.and(0xFFFF).convert(I2F, 0))
              .sub(0.45f)
              .add(rounder)
              .reinterpretAsInts();
      IntVector odd =
          ((FloatVector) sum.lanewise(LSHR, 16).convert(I2F, 0))
              .div(divisor.lanewise(LSHR, 16).convert(I2F, 0))
              .sub(0.45f)
              .add(rounder)
              .reinterpretAsInts();
      ShortVector worse =
          even.and(0xFFFF)
              .or(odd.lanewise(LSHL, 16))
              .reinterpretAsShorts()
              .min(loweredTop)
              .add(LOWERED);
      ShortVector caught =
          infected
              .mul(overK1)
              .lanewise(ASHR, 8)
              .add(tally.lanewise(ASHR, 4).mul(overK2).lanewise(ASHR, 8));
      ShortVector state = ShortVector.fromArray(SHORTS, cells, at + x);
      ShortVector either = worse.sub(caught).mul(state.min(one)).add(caught);
      EXACT_SHORTS.cast(either.min(top).mul(top.sub(state).min(one))).intoArray(next, nextAt + x);
    }
  }
}
