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
 * {@link ByteHodgePodge} with a cell in each byte lane. It divides as {@link VectorShortHodgePodge}
 * does, and for the same reason its loops call no helper.
 *
 * <p>Sums do not fit a byte, so each 16-bit lane is read as an even cell and an odd one, and those
 * are summed apart. Bytes are slow to shift and multiply, so that too is done on pairs.
 */
final class VectorByteHodgePodge {
  static final int LANES = BYTES.length();

  /** Lanes are signed, so a state needs this added before it is held against another. */
  private static final byte SIGN = Byte.MIN_VALUE;

  private static final short COUNTS = 0x0F0F;
  private static final short SIXTEENS = ~COUNTS;

  private VectorByteHodgePodge() {}

  static void columnLoop(
      ByteHodgePodge row,
      byte[] above,
      int aboveAt,
      byte[] own,
      int ownAt,
      byte[] below,
      int belowAt,
      int into,
      int from,
      int to) {
    byte[] lines = row.lines;
    int evens = row.sum(into, 0);
    int odds = row.sum(into, 1);
    int tallies = row.tally(into, 0);
    ByteVector sign = ByteVector.broadcast(BYTES, SIGN);
    ByteVector one = ByteVector.broadcast(BYTES, (byte) (SIGN + 1));
    ByteVector worst = ByteVector.broadcast(BYTES, (byte) (SIGN + row.top - 1));
    byte threeWorst = (byte) (3 * (SIGN + row.top - 1));
    for (int x = from; x < to; x += LANES) {
      ByteVector a = ByteVector.fromArray(BYTES, above, aboveAt + x);
      ByteVector b = ByteVector.fromArray(BYTES, own, ownAt + x);
      ByteVector c = ByteVector.fromArray(BYTES, below, belowAt + x);
      ByteVector p = a.add(sign);
      ByteVector q = b.add(sign);
      ByteVector r = c.add(sign);
      ByteVector unwell = p.min(one).add(q.min(one)).add(r.min(one)).add(sign);
      ByteVector ill = p.max(worst).add(q.max(worst)).add(r.max(worst)).sub(threeWorst);
      EXACT_BYTES
          .cast(ill.reinterpretAsShorts().mul((short) 15).reinterpretAsBytes().add(unwell))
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
   * What the even cells, or the odd ones, become if they are infected. The upper half of an int is
   * divided with the lower still in it, which moves a quotient below 256 by less than 0.04.
   */
  static void meanLoop(ByteHodgePodge row, int parity) {
    byte[] lines = row.lines;
    int leftSums = row.sum(row.sides, parity - 1);
    int ownSums = row.sum(row.middle, parity);
    int leftTallies = row.tally(row.sides, parity - 1);
    int ownTallies = row.tally(row.middle, parity);
    int worse = row.worse(parity);
    short top = (short) row.top;
    FloatVector rounder = FloatVector.broadcast(FLOATS, 0x1.8p23f + row.g);
    FloatVector nearlyHalf = FloatVector.broadcast(FLOATS, 0.45f);
    IntVector lower = IntVector.broadcast(INTS, 0xFFFF);
    for (int x = 0, end = row.paired; x < end; x += LANES) {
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
              .add(rounder)
              .reinterpretAsInts();
      EXACT_BYTES
          .cast(
              first
                  .and(lower)
                  .or(second.lanewise(LSHL, 16))
                  .reinterpretAsShorts()
                  .min(top)
                  .reinterpretAsBytes())
          .intoArray(lines, worse + x);
    }
  }

  static void ruleLoop(
      ByteHodgePodge row, byte[] cells, int at, byte[] next, int nextAt, int from, int to) {
    byte[] lines = row.lines;
    int leftTallies = row.tally(row.sides, -1);
    int ownTallies = row.tally(row.middle, 0);
    int evensWorse = row.worse(0);
    int oddsWorse = row.worse(1);
    byte top = (byte) row.top;
    byte mostCaught = (byte) Math.min(row.top, Byte.MAX_VALUE);
    short overK1 = (short) (16 / row.k1);
    short overK2 = (short) (16 / row.k2);
    short lift1 = lift(row.k1);
    short lift2 = lift(row.k2);
    for (int x = from; x < to; x += LANES) {
      ShortVector tally =
          ByteVector.fromArray(BYTES, lines, leftTallies + x)
              .add(ByteVector.fromArray(BYTES, lines, ownTallies + x))
              .add(ByteVector.fromArray(BYTES, lines, leftTallies + x + 2))
              .reinterpretAsShorts();
      ByteVector caught =
          tally
              .and(COUNTS)
              .mul(overK1)
              .add(lift1)
              .and(SIXTEENS)
              .add(tally.lanewise(LSHR, 4).and(COUNTS).mul(overK2).add(lift2).and(SIXTEENS))
              .lanewise(LSHR, 4)
              .reinterpretAsBytes()
              .min(mostCaught);
      ByteVector state = ByteVector.fromArray(BYTES, cells, at + x);
      EXACT_BYTES
          .cast(
              ByteVector.fromArray(BYTES, lines, oddsWorse + x)
                  .reinterpretAsShorts()
                  .lanewise(LSHL, 8)
                  .reinterpretAsBytes()
                  .or(ByteVector.fromArray(BYTES, lines, evensWorse + x))
                  .blend(caught, state.compare(EQ, (byte) 0))
                  .blend((byte) 0, state.compare(EQ, top)))
          .intoArray(next, nextAt + x);
    }
  }

  /** For both bytes of a pair: what makes (count * (16 / k) + it) / 16 exact for counts up to 8. */
  private static short lift(int k) {
    return (short) (0x0101 * (16 % k) * (8 / k));
  }
}
