package cellophone.dsp;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.util.stream.IntStream;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link VoterRow} in 16-bit lanes. Each 32-bit hash is read as two lanes, so a cell gets the same
 * bits at any vector width.
 */
final class VectorVoter {
  private static final VectorSpecies<Short> SHORTS = ShortVector.SPECIES_PREFERRED;
  private static final Class<? extends ShortVector> EXACT =
      SHORTS.vectorType().asSubclass(ShortVector.class);
  private static final VectorSpecies<Integer> INTS = IntVector.SPECIES_PREFERRED;
  private static final int[] LANE = IntStream.range(0, INTS.length()).toArray();
  static final int LANES = SHORTS.length();

  /** Beyond so many, looking each cell up is faster. */
  static final int MOST_COLOURS = 3 * LANES;

  private VectorVoter() {}

  /**
   * A vector holds the thresholds of as many colours as it has lanes, and the cells choose from it
   * as a shuffle does.
   */
  static void lookUp(VoterRow row, short[] keep, int colours) {
    firstColoursLoop(row.padded, keep, row.thresholds);
    for (int first = LANES; first < colours; first += LANES) {
      laterColoursLoop(row.padded, keep, first, row.thresholds);
    }
  }

  private static void firstColoursLoop(short[] padded, short[] keep, short[] thresholds) {
    ShortVector table = ShortVector.fromArray(SHORTS, keep, 0);
    for (int x = 0; x < thresholds.length; x += LANES) {
      EXACT
          .cast(
              ShortVector.fromArray(SHORTS, padded, x + 1)
                  .and((short) (LANES - 1))
                  .selectFrom(table))
          .intoArray(thresholds, x);
    }
  }

  private static void laterColoursLoop(
      short[] padded, short[] keep, int first, short[] thresholds) {
    ShortVector table = ShortVector.fromArray(SHORTS, keep, first);
    for (int x = 0; x < thresholds.length; x += LANES) {
      ShortVector cells = ShortVector.fromArray(SHORTS, padded, x + 1);
      EXACT
          .cast(
              pick(
                  cells.and((short) (LANES - 1)).selectFrom(table),
                  ShortVector.fromArray(SHORTS, thresholds, x),
                  cells.sub((short) first).lanewise(ASHR, 15)))
          .intoArray(thresholds, x);
    }
  }

  /** It fills whole vectors, so {@code random} needs room to spare. */
  static void hashLoop(short[] random, int width, int start, int salt) {
    IntVector lane = IntVector.fromArray(INTS, LANE, 0);
    for (int x = 0; x < width; x += LANES) {
      IntVector hash = lane.add(start + (x >> 1));
      hash = hash.lanewise(XOR, hash.lanewise(LSHR, 16)).mul(VoterRow.MIX_1);
      hash = hash.lanewise(XOR, hash.lanewise(LSHR, 15)).lanewise(XOR, salt).mul(VoterRow.MIX_2);
      EXACT
          .cast(hash.lanewise(XOR, hash.lanewise(LSHR, 16)).reinterpretAsShorts())
          .intoArray(random, x);
    }
  }

  static void voteLoop(
      VoterRow row,
      short[] north,
      int northAt,
      short[] south,
      int southAt,
      short[] next,
      int at,
      int from,
      int to) {
    short[] padded = row.padded;
    short[] random = row.random;
    short[] thresholds = row.thresholds;
    for (int x = from; x < to; x += LANES) {
      ShortVector bits = ShortVector.fromArray(SHORTS, random, x);
      ShortVector second = bits.lanewise(LSHL, 15).lanewise(ASHR, 15);
      ShortVector neighbour =
          pick(
              pick(
                  ShortVector.fromArray(SHORTS, north, northAt + x),
                  ShortVector.fromArray(SHORTS, padded, x + 2),
                  second),
              pick(
                  ShortVector.fromArray(SHORTS, south, southAt + x),
                  ShortVector.fromArray(SHORTS, padded, x),
                  second),
              bits.lanewise(LSHL, 14).lanewise(ASHR, 15));
      ShortVector stays =
          bits.lanewise(ASHR, 2)
              .and((short) (VoterRow.CERTAIN - 1))
              .sub(ShortVector.fromArray(SHORTS, thresholds, x))
              .lanewise(ASHR, 15);
      EXACT
          .cast(pick(neighbour, ShortVector.fromArray(SHORTS, padded, x + 1), stays))
          .intoArray(next, at + x);
    }
  }

  private static ShortVector pick(ShortVector ifClear, ShortVector ifSet, ShortVector mask) {
    return ifClear.lanewise(XOR, ifClear.lanewise(XOR, ifSet).and(mask));
  }
}
