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
 * The vector loops of {@link ShortHodgePodge}, in 16-bit lanes and without branches or masks. The
 * last vector of a row overlaps the one before, so there is no scalar tail. That vector takes a
 * separate call, since the compiler removes bounds checks only from a simple counted loop.
 *
 * <p>Vectors have no integer division, but floats divide these small numbers accurately enough:
 * with divisors up to 9, subtracting 0.45 from the quotient turns rounding into flooring, and
 * adding 1.5 * 2^23 leaves the rounded result in the float's low bits. Even and odd cells are
 * divided separately.
 */
final class VectorShortHodgePodge {
  static final int LANES = SHORTS.length();

  /**
   * Next to many ill cells the mean can exceed 2^15. With this subtracted it fits a signed lane.
   */
  private static final short LOWERED = 1 << 14;

  private VectorShortHodgePodge() {}

  static void columnLoop(
      int illState,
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
    ShortVector lastInfected = ShortVector.broadcast(SHORTS, (short) (illState - 1));
    short threeLastInfected = (short) (3 * (illState - 1));
    for (int x = from; x < to; x += LANES) {
      ShortVector a = ShortVector.fromArray(SHORTS, above, aboveAt + x);
      ShortVector b = ShortVector.fromArray(SHORTS, own, ownAt + x);
      ShortVector c = ShortVector.fromArray(SHORTS, below, belowAt + x);
      EXACT_SHORTS.cast(a.add(b).add(c)).intoArray(sums, x + 1);
      ShortVector notHealthy = a.min(one).add(b.min(one)).add(c.min(one));
      ShortVector ill =
          a.max(lastInfected)
              .add(b.max(lastInfected))
              .add(c.max(lastInfected))
              .sub(threeLastInfected);
      EXACT_SHORTS.cast(ill.mul((short) 15).add(notHealthy)).intoArray(tallies, x + 1);
    }
  }

  /**
   * Writes each cell's next state as if it were infected. It calls no helper method: if the
   * compiler did not inline one, it would box the vectors.
   *
   * @return a sum of cells from the row at {@code aheadAt}, which is of no use. Reading them in
   *     this, the slowest loop, has that row fetched from memory before it is needed.
   */
  static int meanLoop(
      ShortHodgePodge kernel,
      short[] cells,
      int aheadAt,
      short[] next,
      int nextAt,
      int from,
      int to) {
    short loweredIllState = (short) (kernel.illState - LOWERED);
    FloatVector rounder = FloatVector.broadcast(FLOATS, 0x1.8p23f + kernel.g - LOWERED);
    FloatVector nearlyHalf = FloatVector.broadcast(FLOATS, 0.45f);
    IntVector lower = IntVector.broadcast(INTS, 0xFFFF);
    short[] sideSums = kernel.sums[kernel.sides];
    short[] middleSums = kernel.sums[kernel.middle];
    short[] sideTallies = kernel.tallies[kernel.sides];
    short[] middleTallies = kernel.tallies[kernel.middle];
    int fetched = 0;
    for (int x = from; x < to; x += LANES) {
      fetched += cells[aheadAt + x];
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
          .cast(
              even.and(lower).or(odd.lanewise(LSHL, 16)).reinterpretAsShorts().min(loweredIllState))
          .intoArray(next, nextAt + x);
    }
    return fetched;
  }

  /** Completes the rule, from what {@link #meanLoop} has written to {@code next}. */
  static void ruleLoop(
      ShortHodgePodge kernel, short[] cells, int at, short[] next, int nextAt, int from, int to) {
    ShortVector illState = ShortVector.broadcast(SHORTS, (short) kernel.illState);
    ShortVector one = ShortVector.broadcast(SHORTS, (short) 1);
    // Multiplying by 256 / k, rounded up, and shifting by 8 divides exactly for counts up to 8.
    short overK1 = (short) ((255 + kernel.k1) / kernel.k1);
    short overK2 = (short) ((255 + kernel.k2) / kernel.k2);
    short[] sideTallies = kernel.tallies[kernel.sides];
    short[] middleTallies = kernel.tallies[kernel.middle];
    for (int x = from; x < to; x += LANES) {
      ShortVector tally =
          ShortVector.fromArray(SHORTS, sideTallies, x)
              .add(ShortVector.fromArray(SHORTS, middleTallies, x + 1))
              .add(ShortVector.fromArray(SHORTS, sideTallies, x + 2));
      ShortVector ifHealthy =
          tally
              .and((short) 15)
              .mul(overK1)
              .lanewise(ASHR, 8)
              .add(tally.lanewise(ASHR, 4).mul(overK2).lanewise(ASHR, 8));
      ShortVector ifInfected = ShortVector.fromArray(SHORTS, next, nextAt + x).add(LOWERED);
      ShortVector state = ShortVector.fromArray(SHORTS, cells, at + x);
      ShortVector either = ifInfected.sub(ifHealthy).mul(state.min(one)).add(ifHealthy);
      EXACT_SHORTS
          .cast(either.min(illState).mul(illState.sub(state).min(one)))
          .intoArray(next, nextAt + x);
    }
  }
}
