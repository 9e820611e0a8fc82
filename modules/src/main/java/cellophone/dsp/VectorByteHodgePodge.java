package cellophone.dsp;

import static jdk.incubator.vector.VectorOperators.EQ;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link ByteHodgePodge} with a cell in each byte lane. It divides as {@link VectorShortHodgePodge}
 * does, and for the same reason its loops call no helper.
 *
 * <p>Sums do not fit a byte, so each 16-bit lane is read as an even cell and an odd one, and those
 * are summed apart. Bytes are slow to shift and multiply, so that too is done on pairs.
 */
final class VectorByteHodgePodge {
  private static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Short> PAIRS = ShortVector.SPECIES_PREFERRED;
  private static final Class<? extends ByteVector> EXACT =
      BYTES.vectorType().asSubclass(ByteVector.class);
  private static final Class<? extends ShortVector> EXACT_PAIRS =
      PAIRS.vectorType().asSubclass(ShortVector.class);
  static final int LANES = BYTES.length();

  private static final short EVEN = 0x00FF;
  private static final short COUNTS = 0x0F0F;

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
    short[] evens = row.evenSums[into];
    short[] odds = row.oddSums[into];
    byte[] tallies = row.tallies[into];
    ByteVector top = ByteVector.broadcast(BYTES, (byte) row.top);
    ByteVector zero = ByteVector.broadcast(BYTES, (byte) 0);
    ByteVector one = ByteVector.broadcast(BYTES, (byte) 1);
    ByteVector ill = ByteVector.broadcast(BYTES, (byte) 16);
    for (int pair = from / 2; pair < to / 2; pair += LANES / 2) {
      int x = 2 * pair;
      ByteVector a = ByteVector.fromArray(BYTES, above, aboveAt + x);
      ByteVector b = ByteVector.fromArray(BYTES, own, ownAt + x);
      ByteVector c = ByteVector.fromArray(BYTES, below, belowAt + x);
      EXACT
          .cast(
              one.blend(zero, a.compare(EQ, zero))
                  .blend(ill, a.compare(EQ, top))
                  .add(one.blend(zero, b.compare(EQ, zero)).blend(ill, b.compare(EQ, top)))
                  .add(one.blend(zero, c.compare(EQ, zero)).blend(ill, c.compare(EQ, top))))
          .intoArray(tallies, x + 1);
      ShortVector first = a.reinterpretAsShorts();
      ShortVector second = b.reinterpretAsShorts();
      ShortVector third = c.reinterpretAsShorts();
      EXACT_PAIRS
          .cast(first.and(EVEN).add(second.and(EVEN)).add(third.and(EVEN)))
          .intoArray(evens, pair + 1);
      EXACT_PAIRS
          .cast(first.lanewise(LSHR, 8).add(second.lanewise(LSHR, 8)).add(third.lanewise(LSHR, 8)))
          .intoArray(odds, pair + 1);
    }
  }

  /** What the even cells, or the odd ones, become if they are infected. */
  static void meanLoop(ByteHodgePodge row, int parity, int from, int to) {
    short[] sideSums = row.sums(row.sides, parity + 1);
    short[] ownSums = row.sums(row.middle, parity);
    byte[] sideTallies = row.tallies[row.sides];
    byte[] tallies = row.tallies[row.middle];
    short[] worse = row.worse[parity];
    short top = (short) row.top;
    float rounder = 0x1.8p23f + row.g;
    for (int pair = from / 2; pair < to / 2; pair += LANES / 2) {
      int x = 2 * pair + parity;
      IntVector infected =
          ByteVector.fromArray(BYTES, sideTallies, x)
              .add(ByteVector.fromArray(BYTES, tallies, x + 1))
              .add(ByteVector.fromArray(BYTES, sideTallies, x + 2))
              .and((byte) 15)
              .max((byte) 1)
              .reinterpretAsInts();
      IntVector sum =
          ShortVector.fromArray(PAIRS, sideSums, pair + parity)
              .add(ShortVector.fromArray(PAIRS, ownSums, pair + 1))
              .add(ShortVector.fromArray(PAIRS, sideSums, pair + parity + 1))
              .reinterpretAsInts();
      IntVector first =
          ((FloatVector) sum.and(0xFFFF).convert(I2F, 0))
              .div(infected.and(0xFF).convert(I2F, 0))
              .sub(0.45f)
              .add(rounder)
              .reinterpretAsInts();
      IntVector second =
          ((FloatVector) sum.lanewise(LSHR, 16).convert(I2F, 0))
              .div(infected.lanewise(LSHR, 16).and(0xFF).convert(I2F, 0))
              .sub(0.45f)
              .add(rounder)
              .reinterpretAsInts();
      EXACT_PAIRS
          .cast(first.and(0xFFFF).or(second.lanewise(LSHL, 16)).reinterpretAsShorts().min(top))
          .intoArray(worse, pair);
    }
  }

  static void ruleLoop(
      ByteHodgePodge row, byte[] cells, int at, byte[] next, int nextAt, int from, int to) {
    byte[] sideTallies = row.tallies[row.sides];
    byte[] tallies = row.tallies[row.middle];
    short[] evensWorse = row.worse[0];
    short[] oddsWorse = row.worse[1];
    byte top = (byte) row.top;
    byte mostCaught = (byte) Math.min(row.top, Byte.MAX_VALUE);
    short overK1 = (short) (16 / row.k1);
    short overK2 = (short) (16 / row.k2);
    short lift1 = lift(row.k1);
    short lift2 = lift(row.k2);
    for (int pair = from / 2; pair < to / 2; pair += LANES / 2) {
      int x = 2 * pair;
      ShortVector tally =
          ByteVector.fromArray(BYTES, sideTallies, x)
              .add(ByteVector.fromArray(BYTES, tallies, x + 1))
              .add(ByteVector.fromArray(BYTES, sideTallies, x + 2))
              .reinterpretAsShorts();
      ByteVector caught =
          tally
              .and(COUNTS)
              .mul(overK1)
              .add(lift1)
              .lanewise(LSHR, 4)
              .and(COUNTS)
              .add(
                  tally
                      .lanewise(LSHR, 4)
                      .and(COUNTS)
                      .mul(overK2)
                      .add(lift2)
                      .lanewise(LSHR, 4)
                      .and(COUNTS))
              .reinterpretAsBytes()
              .min(mostCaught);
      ByteVector state = ByteVector.fromArray(BYTES, cells, at + x);
      EXACT
          .cast(
              ShortVector.fromArray(PAIRS, oddsWorse, pair)
                  .lanewise(LSHL, 8)
                  .or(ShortVector.fromArray(PAIRS, evensWorse, pair))
                  .reinterpretAsBytes()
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
