package cellophone.cells;

import static cellophone.simd.Species.BYTES;
import static cellophone.simd.Species.EXACT_BYTES;
import static cellophone.simd.Species.INTS;
import static cellophone.simd.Species.SHORTS;
import static jdk.incubator.vector.VectorOperators.EQ;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.LT;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.util.stream.IntStream;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorMask;

/**
 * {@link VoterKernel} in byte lanes. Each 32-bit hash is read as four lanes, so a cell gets the
 * same bits at any vector width. The last vector of a row overlaps the one before.
 */
final class VectorVoter {
  private static final int[] LANE = IntStream.range(0, INTS.length()).toArray();
  static final int LANES = BYTES.length();

  /**
   * Not every processor with vectors this wide can shuffle their bytes, but all can their pairs.
   */
  private static final boolean IN_PAIRS = LANES > 32;

  /** Beyond so many, looking each cell up is faster. */
  static final int MOST_COLOURS = Math.min(128, 4 * LANES);

  private VectorVoter() {}

  /**
   * A vector holds the odds of as many colours as it has lanes, and the cells choose from it as a
   * shuffle does.
   */
  static void lookUp(VoterKernel row, VoterKernel.Odds keep, int colours) {
    if (IN_PAIRS) {
      for (int first = 0; first < colours; first += LANES / 2) {
        pairsLoop(row, keep.both, first);
      }
      return;
    }
    firstColoursLoop(row, keep);
    for (int first = LANES; first < colours; first += LANES) {
      laterColoursLoop(row, keep.high, first, row.highOdds);
      laterColoursLoop(row, keep.low, first, row.lowOdds);
    }
  }

  private static void pairsLoop(VoterKernel row, short[] table, int first) {
    byte[] lines = row.lines;
    int highOdds = row.highOdds;
    int lowOdds = row.lowOdds;
    ShortVector choice = ShortVector.fromArray(SHORTS, table, first);
    short within = (short) (LANES / 2 - 1);
    for (int x = 0, end = row.width; x < end; x += LANES) {
      ByteVector cells = ByteVector.fromArray(BYTES, lines, x + 1);
      ShortVector pairs = cells.reinterpretAsShorts();
      ShortVector even = pairs.and(within).selectFrom(choice);
      ShortVector odd = pairs.lanewise(LSHR, 8).and(within).selectFrom(choice);
      ByteVector high = even.lanewise(LSHR, 8).or(odd.and((short) 0xFF00)).reinterpretAsBytes();
      ByteVector low = even.and((short) 0x00FF).or(odd.lanewise(LSHL, 8)).reinterpretAsBytes();
      if (first > 0) {
        VectorMask<Byte> earlier = cells.compare(LT, (byte) first);
        high = high.blend(ByteVector.fromArray(BYTES, lines, highOdds + x), earlier);
        low = low.blend(ByteVector.fromArray(BYTES, lines, lowOdds + x), earlier);
      }
      EXACT_BYTES.cast(high).intoArray(lines, highOdds + x);
      EXACT_BYTES.cast(low).intoArray(lines, lowOdds + x);
    }
  }

  private static void firstColoursLoop(VoterKernel row, VoterKernel.Odds keep) {
    byte[] lines = row.lines;
    int highOdds = row.highOdds;
    int lowOdds = row.lowOdds;
    ByteVector highs = ByteVector.fromArray(BYTES, keep.high, 0);
    ByteVector lows = ByteVector.fromArray(BYTES, keep.low, 0);
    for (int x = 0, end = row.width; x < end; x += LANES) {
      ByteVector cells = ByteVector.fromArray(BYTES, lines, x + 1).and((byte) (LANES - 1));
      EXACT_BYTES.cast(cells.selectFrom(highs)).intoArray(lines, highOdds + x);
      EXACT_BYTES.cast(cells.selectFrom(lows)).intoArray(lines, lowOdds + x);
    }
  }

  private static void laterColoursLoop(VoterKernel row, byte[] table, int first, int odds) {
    byte[] lines = row.lines;
    ByteVector choice = ByteVector.fromArray(BYTES, table, first);
    for (int x = 0, end = row.width; x < end; x += LANES) {
      ByteVector cells = ByteVector.fromArray(BYTES, lines, x + 1);
      EXACT_BYTES
          .cast(
              cells
                  .and((byte) (LANES - 1))
                  .selectFrom(choice)
                  .blend(
                      ByteVector.fromArray(BYTES, lines, odds + x),
                      cells.compare(LT, (byte) first)))
          .intoArray(lines, odds + x);
    }
  }

  /**
   * The random bits are made here, so that there is work to do while the grid comes from memory.
   */
  static void voteLoop(
      VoterKernel row,
      long key,
      byte[] north,
      int northAt,
      byte[] south,
      int southAt,
      byte[] next,
      int at,
      int from,
      int to) {
    byte[] lines = row.lines;
    int highOdds = row.highOdds;
    int lowOdds = row.lowOdds;
    int salt = (int) (key >> 32);
    IntVector places = IntVector.fromArray(INTS, LANE, 0).add((int) key + from / 4);
    for (int x = from; x < to; x += LANES) {
      IntVector hash = places.lanewise(XOR, places.lanewise(LSHR, 16)).mul(VoterKernel.MIX_1);
      hash = hash.lanewise(XOR, hash.lanewise(LSHR, 15)).lanewise(XOR, salt).mul(VoterKernel.MIX_2);
      hash = hash.lanewise(XOR, hash.lanewise(LSHR, 16));
      ByteVector high = hash.reinterpretAsBytes();
      hash = hash.mul(VoterKernel.MIX_1);
      ByteVector low = hash.lanewise(XOR, hash.lanewise(LSHR, 16)).reinterpretAsBytes();
      places = places.add(LANES / 4);
      VectorMask<Byte> sideways = low.compare(LT, (byte) 0);
      ByteVector neighbour =
          ByteVector.fromArray(BYTES, north, northAt + x)
              .blend(ByteVector.fromArray(BYTES, lines, x + 2), sideways)
              .blend(
                  ByteVector.fromArray(BYTES, south, southAt + x)
                      .blend(ByteVector.fromArray(BYTES, lines, x), sideways),
                  low.add(low).compare(LT, (byte) 0));
      ByteVector odds = ByteVector.fromArray(BYTES, lines, highOdds + x);
      VectorMask<Byte> tied = high.compare(EQ, odds);
      VectorMask<Byte> stays =
          high.blend(low.and((byte) 63), tied)
              .compare(LT, odds.blend(ByteVector.fromArray(BYTES, lines, lowOdds + x), tied));
      EXACT_BYTES
          .cast(neighbour.blend(ByteVector.fromArray(BYTES, lines, x + 1), stays))
          .intoArray(next, at + x);
    }
  }
}
