package cellophone.dsp;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The two passes of {@link HodgePodgeRow} in 16-bit lanes, without a branch or a mask. The last
 * vector of a row overlaps the one before, so there is no tail. It has a call of its own, since
 * only a plain count lets the compiler drop the checks of the bounds.
 *
 * <p>Vectors have no integer division, but floats divide these small numbers exactly enough: with
 * divisors up to 9, taking 0.45 off the quotient makes rounding floor it, and adding 1.5 * 2^23
 * leaves the rounded result in the float's low bits.
 */
final class VectorHodgePodge {
  private static final VectorSpecies<Short> SHORTS = ShortVector.SPECIES_PREFERRED;
  private static final Class<? extends ShortVector> EXACT =
      SHORTS.vectorType().asSubclass(ShortVector.class);
  static final int LANES = SHORTS.length();

  private VectorHodgePodge() {}

  static void columnLoop(
      HodgePodgeRow row,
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
    ShortVector worst = ShortVector.broadcast(SHORTS, (short) (row.top - 1));
    short threeWorst = (short) (3 * (row.top - 1));
    for (int x = from; x < to; x += LANES) {
      ShortVector a = ShortVector.fromArray(SHORTS, above, aboveAt + x);
      ShortVector b = ShortVector.fromArray(SHORTS, own, ownAt + x);
      ShortVector c = ShortVector.fromArray(SHORTS, below, belowAt + x);
      EXACT.cast(a.add(b).add(c)).intoArray(sums, x + 1);
      ShortVector unwell = a.min(one).add(b.min(one)).add(c.min(one));
      ShortVector ill = a.max(worst).add(b.max(worst)).add(c.max(worst)).sub(threeWorst);
      EXACT.cast(ill.mul((short) 15).add(unwell)).intoArray(tallies, x + 1);
    }
  }

  static void apply(HodgePodgeRow row, short[] cells, int at, short[] next, int nextAt) {
    // Three small loops, since the compiler gives up on a large one and boxes its vectors.
    acrossLoop(row.sideTallies, row.middleTallies, row.blockTallies);
    divideLoop(row.sideSums, row.middleSums, row.blockTallies, row.blockSums);
    chooseLoop(row, cells, at, next, nextAt, 0, row.width - LANES);
    chooseLoop(row, cells, at, next, nextAt, row.width - LANES, row.width);
  }

  private static void acrossLoop(short[] sides, short[] columns, short[] blocks) {
    for (int x = 0; x < blocks.length; x += LANES) {
      EXACT
          .cast(
              ShortVector.fromArray(SHORTS, sides, x)
                  .add(ShortVector.fromArray(SHORTS, columns, x + 1))
                  .add(ShortVector.fromArray(SHORTS, sides, x + 2)))
          .intoArray(blocks, x);
    }
  }

  /** Gives each neighbourhood's sum, divided by its infected cells. */
  private static void divideLoop(short[] sides, short[] columns, short[] tallies, short[] sums) {
    for (int x = 0; x < sums.length; x += LANES) {
      IntVector sum =
          ShortVector.fromArray(SHORTS, sides, x)
              .add(ShortVector.fromArray(SHORTS, columns, x + 1))
              .add(ShortVector.fromArray(SHORTS, sides, x + 2))
              .reinterpretAsInts();
      IntVector tally = ShortVector.fromArray(SHORTS, tallies, x).reinterpretAsInts();
      IntVector even = floorDivide(sum.and(0xFFFF), tally.and(15));
      IntVector odd = floorDivide(sum.lanewise(LSHR, 16), tally.lanewise(LSHR, 16).and(15));
      EXACT
          .cast(even.and(0xFFFF).or(odd.lanewise(LSHL, 16)).reinterpretAsShorts())
          .intoArray(sums, x);
    }
  }

  private static IntVector floorDivide(IntVector dividend, IntVector divisor) {
    FloatVector quotient =
        ((FloatVector) dividend.convert(I2F, 0)).div(divisor.max(1).convert(I2F, 0));
    return quotient.sub(0.45f).add(0x1.8p23f).reinterpretAsInts();
  }

  private static void chooseLoop(
      HodgePodgeRow row, short[] cells, int at, short[] next, int nextAt, int from, int to) {
    ShortVector top = ShortVector.broadcast(SHORTS, (short) row.top);
    ShortVector one = ShortVector.broadcast(SHORTS, (short) 1);
    short overK1 = (short) row.overK1;
    short overK2 = (short) row.overK2;
    short g = (short) row.g;
    short[] tallies = row.blockTallies;
    short[] means = row.blockSums;
    for (int x = from; x < to; x += LANES) {
      ShortVector state = ShortVector.fromArray(SHORTS, cells, at + x);
      ShortVector tally = ShortVector.fromArray(SHORTS, tallies, x);
      ShortVector caught =
          tally
              .and((short) 15)
              .mul(overK1)
              .lanewise(ASHR, 8)
              .add(tally.lanewise(ASHR, 4).mul(overK2).lanewise(ASHR, 8));
      // A mean may pass 2^15 beside many ill cells, and then reads as negative.
      ShortVector mean = ShortVector.fromArray(SHORTS, means, x);
      ShortVector worse = mean.lanewise(ASHR, 15).or(mean).and(Short.MAX_VALUE).min(top).add(g);
      ShortVector either = worse.sub(caught).mul(state.min(one)).add(caught);
      EXACT.cast(either.min(top).mul(top.sub(state).min(one))).intoArray(next, nextAt + x);
    }
  }
}
