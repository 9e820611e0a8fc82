package cellophone.cells;

import static cellophone.simd.Species.BYTES;
import static cellophone.simd.Species.EXACT_BYTES;
import static cellophone.simd.Species.FLOATS;
import static cellophone.simd.Species.INTS;
import static jdk.incubator.vector.VectorOperators.EQ;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;

/**
 * The vector loops of {@link ByteHodgePodge}, with one cell in each byte lane. They divide as
 * {@link VectorShortHodgePodge} does, and likewise call no helper method.
 *
 * <p>Sums do not fit a byte, so each 16-bit lane is read as an even cell and an odd one, which are
 * summed separately. Byte lanes are slow to shift and multiply, so that too is done on pairs.
 */
final class VectorByteHodgePodge {
  static final int LANES = BYTES.length();

  /** Lanes are signed, so this is added to states before they are compared. */
  private static final byte SIGN = Byte.MIN_VALUE;

  private static final short COUNTS = 0x0F0F;
  private static final short SIXTEENS = ~COUNTS;

  private VectorByteHodgePodge() {}

  static void columnLoop(
      ByteHodgePodge kernel,
      byte[] above,
      int aboveAt,
      byte[] own,
      int ownAt,
      byte[] below,
      int belowAt,
      int into,
      int from,
      int to) {
    byte[] lines = kernel.lines;
    int evens = kernel.sumIndex(into, 0);
    int odds = kernel.sumIndex(into, 1);
    int tallies = kernel.tallyIndex(into, 0);
    ByteVector sign = ByteVector.broadcast(BYTES, SIGN);
    ByteVector one = ByteVector.broadcast(BYTES, (byte) (SIGN + 1));
    ByteVector lastInfected = ByteVector.broadcast(BYTES, (byte) (SIGN + kernel.illState - 1));
    byte threeLastInfected = (byte) (3 * (SIGN + kernel.illState - 1));
    for (int x = from; x < to; x += LANES) {
      ByteVector a = ByteVector.fromArray(BYTES, above, aboveAt + x);
      ByteVector b = ByteVector.fromArray(BYTES, own, ownAt + x);
      ByteVector c = ByteVector.fromArray(BYTES, below, belowAt + x);
      ByteVector p = a.add(sign);
      ByteVector q = b.add(sign);
      ByteVector r = c.add(sign);
      ByteVector notHealthy = p.min(one).add(q.min(one)).add(r.min(one)).add(sign);
      ByteVector ill =
          p.max(lastInfected)
              .add(q.max(lastInfected))
              .add(r.max(lastInfected))
              .sub(threeLastInfected);
      EXACT_BYTES
          .cast(ill.reinterpretAsShorts().mul((short) 15).reinterpretAsBytes().add(notHealthy))
          .intoArray(lines, tallies + x);
      ShortVector first = a.reinterpretAsShorts();
      ShortVector second = b.reinterpretAsShorts();
      ShortVector third = c.reinterpretAsShorts();
      ShortVector odd =
          first.lanewise(LSHR, 8).add(second.lanewise(LSHR, 8)).add(third.lanewise(LSHR, 8));
      ShortVector even = first.add(second).add(third).sub(odd.lanewise(LSHL, 8));
      EXACT_BYTES.cast(even.reinterpretAsBytes()).intoArray(lines, evens + x);
      EXACT_BYTES.cast(odd.reinterpretAsBytes()).intoArray(lines, odds + x);
    }
  }

  /**
   * Computes the next states of the even or the odd cells, as if all were infected. The upper half
   * of an int is divided with the lower half still in it, which changes a quotient below 256 by
   * less than 0.04.
   */
  static void meanLoop(ByteHodgePodge kernel, int parity) {
    byte[] lines = kernel.lines;
    int leftSums = kernel.sumIndex(kernel.sides, parity - 1);
    int ownSums = kernel.sumIndex(kernel.middle, parity);
    int leftTallies = kernel.tallyIndex(kernel.sides, parity - 1);
    int ownTallies = kernel.tallyIndex(kernel.middle, parity);
    int ifInfected = kernel.infectedIndex(parity);
    short top = (short) kernel.illState;
    FloatVector rounder = FloatVector.broadcast(FLOATS, 0x1.8p23f + kernel.g);
    // The first result keeps the top bits of its float, and the second makes up for them.
    FloatVector secondRounder = rounder.sub(Float.floatToRawIntBits(0x1.8p23f) >>> 16);
    FloatVector nearlyHalf = FloatVector.broadcast(FLOATS, 0.45f);
    IntVector lower = IntVector.broadcast(INTS, 0xFFFF);
    for (int x = 0, end = kernel.vectorColumns; x < end; x += LANES) {
      IntVector infected =
          ByteVector.fromArray(BYTES, lines, leftTallies + x)
              .add(ByteVector.fromArray(BYTES, lines, ownTallies + x))
              .add(ByteVector.fromArray(BYTES, lines, leftTallies + x + 2))
              .reinterpretAsShorts()
              .and((short) 15)
              .max((short) 1)
              .reinterpretAsInts();
      IntVector sum =
          ByteVector.fromArray(BYTES, lines, leftSums + x)
              .reinterpretAsInts()
              .add(ByteVector.fromArray(BYTES, lines, ownSums + x).reinterpretAsInts())
              .add(ByteVector.fromArray(BYTES, lines, leftSums + x + 2).reinterpretAsInts());
      IntVector first =
          ((FloatVector) sum.and(lower).convert(I2F, 0))
              .div(infected.and(lower).convert(I2F, 0))
              .sub(nearlyHalf)
              .add(rounder)
              .reinterpretAsInts();
      IntVector second =
          ((FloatVector) sum.convert(I2F, 0))
              .div(infected.convert(I2F, 0))
              .sub(nearlyHalf)
              .add(secondRounder)
              .reinterpretAsInts();
      EXACT_BYTES
          .cast(
              first
                  .add(second.lanewise(LSHL, 16))
                  .reinterpretAsShorts()
                  .min(top)
                  .reinterpretAsBytes())
          .intoArray(lines, ifInfected + x);
    }
  }

  static void ruleLoop(
      ByteHodgePodge kernel, byte[] cells, int at, byte[] next, int nextAt, int from, int to) {
    byte[] lines = kernel.lines;
    int leftTallies = kernel.tallyIndex(kernel.sides, -1);
    int ownTallies = kernel.tallyIndex(kernel.middle, 0);
    int evensIfInfected = kernel.infectedIndex(0);
    int oddsIfInfected = kernel.infectedIndex(1);
    byte top = (byte) kernel.illState;
    byte maxIfHealthy = (byte) Math.min(kernel.illState, Byte.MAX_VALUE);
    short overK1 = (short) (16 / kernel.k1);
    short overK2 = (short) (16 / kernel.k2);
    short bias1 = divisionBias(kernel.k1);
    short bias2 = divisionBias(kernel.k2);
    for (int x = from; x < to; x += LANES) {
      ShortVector tally =
          ByteVector.fromArray(BYTES, lines, leftTallies + x)
              .add(ByteVector.fromArray(BYTES, lines, ownTallies + x))
              .add(ByteVector.fromArray(BYTES, lines, leftTallies + x + 2))
              .reinterpretAsShorts();
      ByteVector ifHealthy =
          tally
              .and(COUNTS)
              .mul(overK1)
              .add(bias1)
              .and(SIXTEENS)
              .add(tally.lanewise(LSHR, 4).and(COUNTS).mul(overK2).add(bias2).and(SIXTEENS))
              .lanewise(LSHR, 4)
              .reinterpretAsBytes()
              .min(maxIfHealthy);
      ByteVector state = ByteVector.fromArray(BYTES, cells, at + x);
      EXACT_BYTES
          .cast(
              ByteVector.fromArray(BYTES, lines, oddsIfInfected + x)
                  .reinterpretAsShorts()
                  .lanewise(LSHL, 8)
                  .reinterpretAsBytes()
                  .or(ByteVector.fromArray(BYTES, lines, evensIfInfected + x))
                  .blend(ifHealthy, state.compare(EQ, (byte) 0))
                  .blend((byte) 0, state.compare(EQ, top)))
          .intoArray(next, nextAt + x);
    }
  }

  /**
   * The bias, in both bytes of a pair, that makes (count * (16 / k) + bias) / 16 equal count / k
   * for counts up to 8.
   */
  private static short divisionBias(int k) {
    return (short) (0x0101 * (16 % k) * (8 / k));
  }
}
