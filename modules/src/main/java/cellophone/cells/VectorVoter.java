package cellophone.cells;

import static cellophone.simd.Species.BYTES;
import static cellophone.simd.Species.EXACT_BYTES;
import static cellophone.simd.Species.EXACT_INTS;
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
 * The vector version of {@link VoterKernel}, in byte lanes. Each 32-bit hash is read as four lanes,
 * so a cell gets the same random bits at any vector width. The last vector of a row overlaps the
 * one before.
 */
final class VectorVoter {
  private static final int[] LANE = IntStream.range(0, INTS.length()).toArray();
  static final int LANES = BYTES.length();

  /**
   * Some processors with vectors this wide cannot shuffle bytes, but all can shuffle 16-bit lanes.
   */
  private static final boolean IN_PAIRS = LANES > 32;

  /** With more colours than this, a scalar look-up is faster. */
  static final int MAX_COLOURS = Math.min(128, 4 * LANES);

  private VectorVoter() {}

  /**
   * Looks up each cell's odds by shuffles: a vector holds the odds of one colour in each lane, and
   * the cells are the indices.
   */
  static void lookUp(VoterKernel kernel, VoterKernel.Odds keep, int colours) {
    if (IN_PAIRS) {
      for (int first = 0; first < colours; first += LANES / 2) {
        pairsLoop(kernel, keep.both, first);
      }
      return;
    }
    firstColoursLoop(kernel, keep);
    for (int first = LANES; first < colours; first += LANES) {
      laterColoursLoop(kernel, keep.high, first, kernel.highOdds);
      laterColoursLoop(kernel, keep.low, first, kernel.lowOdds);
    }
  }

  private static void pairsLoop(VoterKernel kernel, short[] table, int first) {
    byte[] lines = kernel.lines;
    int highOdds = kernel.highOdds;
    int lowOdds = kernel.lowOdds;
    ShortVector choice = ShortVector.fromArray(SHORTS, table, first);
    short laneMask = (short) (LANES / 2 - 1);
    for (int x = 0, end = kernel.width; x < end; x += LANES) {
      ByteVector cells = ByteVector.fromArray(BYTES, lines, x + 1);
      ShortVector pairs = cells.reinterpretAsShorts();
      ShortVector even = pairs.and(laneMask).selectFrom(choice);
      ShortVector odd = pairs.lanewise(LSHR, 8).and(laneMask).selectFrom(choice);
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

  private static void firstColoursLoop(VoterKernel kernel, VoterKernel.Odds keep) {
    byte[] lines = kernel.lines;
    int highOdds = kernel.highOdds;
    int lowOdds = kernel.lowOdds;
    ByteVector highs = ByteVector.fromArray(BYTES, keep.high, 0);
    ByteVector lows = ByteVector.fromArray(BYTES, keep.low, 0);
    for (int x = 0, end = kernel.width; x < end; x += LANES) {
      ByteVector cells = ByteVector.fromArray(BYTES, lines, x + 1).and((byte) (LANES - 1));
      EXACT_BYTES.cast(cells.selectFrom(highs)).intoArray(lines, highOdds + x);
      EXACT_BYTES.cast(cells.selectFrom(lows)).intoArray(lines, lowOdds + x);
    }
  }

  private static void laterColoursLoop(VoterKernel kernel, byte[] table, int first, int odds) {
    byte[] lines = kernel.lines;
    ByteVector choice = ByteVector.fromArray(BYTES, table, first);
    for (int x = 0, end = kernel.width; x < end; x += LANES) {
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
   * The random bits are computed in this loop, so that the work overlaps with loading the grid from
   * memory.
   */
  static void voteLoop(
      VoterKernel kernel,
      long key,
      byte[] north,
      int northAt,
      byte[] south,
      int southAt,
      byte[] next,
      int at,
      int from,
      int to) {
    byte[] lines = kernel.lines;
    int highOdds = kernel.highOdds;
    int lowOdds = kernel.lowOdds;
    int salt = (int) (key >> 32);
    IntVector indices = IntVector.fromArray(INTS, LANE, 0).add((int) key + from / 4);
    for (int x = from; x < to; x += LANES) {
      indices = EXACT_INTS.cast(indices);
      IntVector hash = indices.lanewise(XOR, indices.lanewise(LSHR, 16)).mul(VoterKernel.MIX_1);
      hash = hash.lanewise(XOR, hash.lanewise(LSHR, 15)).lanewise(XOR, salt).mul(VoterKernel.MIX_2);
      hash = hash.lanewise(XOR, hash.lanewise(LSHR, 16));
      ByteVector high = hash.reinterpretAsBytes();
      hash = hash.mul(VoterKernel.MIX_1);
      ByteVector low = hash.lanewise(XOR, hash.lanewise(LSHR, 16)).reinterpretAsBytes();
      indices = indices.add(LANES / 4);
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
