package cellophone.automata;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.api.BitGrid;
import cellophone.api.ByteGrid;
import cellophone.api.Grid;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.cells.NeighbourCounter;
import cellophone.formats.pattern.LargerThanLifeRule;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Steps {@code life} by a rule of Larger than Life. Its memory does not depend on the range, so any
 * rule may follow any other while the piece plays.
 */
final class LargerThanLife {
  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** A strip has at least this many ranges of rows, since its counting starts two above it. */
  private static final int RANGES_IN_A_STRIP = 16;

  private final int width;
  private final int height;
  private final Bands bands;
  private final Supplier<byte[]> live;
  private final Supplier<NeighbourCounter[]> counters;
  private final Bands.Task markLive = (band, first, end) -> markLive(first, end);
  private final Bands.Task stepStrips = this::stepStrips;
  private @Nullable LargerThanLifeRule rule;
  private @Nullable Grid from;
  private @Nullable Grid to;
  private boolean wrap;
  private int strips;

  /** {@code workspace} has a byte for each cell, which a step overwrites. */
  LargerThanLife(Setup setup, Shape<Grid> shape, Supplier<byte[]> workspace) {
    width = shape.width();
    height = shape.rows();
    live = workspace;
    bands = setup.bands();
    counters =
        setup.scratch(
            NeighbourCounter.bytes(width) * bands.count(),
            () ->
                Stream.generate(() -> new NeighbourCounter(width, height))
                    .limit(bands.count())
                    .toArray(NeighbourCounter[]::new));
  }

  void step(LargerThanLifeRule rule, Grid from, Grid to, boolean wrap) {
    this.rule = rule;
    this.from = from;
    this.to = to;
    this.wrap = wrap;
    bands.run(height, from instanceof BitGrid ? width / 8 : width, markLive);
    strips = Math.min(height, Math.max(bands.count(), height / (RANGES_IN_A_STRIP * rule.range())));
    bands.run(strips, height / strips * width, stepStrips);
  }

  private void markLive(int firstRow, int endRow) {
    byte[] flags = live.get();
    if (from instanceof ByteGrid bytes) {
      byte[] cells = bytes.cells();
      for (int at = firstRow * width; at < endRow * width; at++) {
        flags[at] = (byte) isZero((cells[at] & 0xFF) ^ 1);
      }
      return;
    }
    BitGrid bits = (BitGrid) requireNonNull(from);
    for (int y = firstRow; y < endRow; y++) {
      int x = 0;
      for (; x + 8 <= width; x += 8) {
        long word = bits.words()[y * bits.stride() + (x >> 6)];
        EIGHT_BYTES.set(flags, y * width + x, spread(word >>> x & 0xFF));
      }
      for (; x < width; x++) {
        flags[y * width + x] = (byte) bits.get(x, y);
      }
    }
  }

  /** Moves each of eight bits to the bottom of its own byte. */
  private static long spread(long bits) {
    long ownBitOfEachByte = bits * 0x0101010101010101L & 0x8040201008040201L;
    return (ownBitOfEachByte + 0x7F7F7F7F7F7F7F7FL) >>> 7 & 0x0101010101010101L;
  }

  private void stepStrips(int band, int firstStrip, int endStrip) {
    LargerThanLifeRule now = requireNonNull(rule);
    int firstRow = (int) ((long) firstStrip * height / strips);
    int endRow = (int) ((long) endStrip * height / strips);
    int self = now.countsMiddle() ? 0 : 1;
    NeighbourCounter counter = counters.get()[band];
    counter.start(live.get(), now.neighbourhood(), wrap, firstRow);
    for (int y = firstRow; y < endRow; y++) {
      if (from instanceof BitGrid bits) {
        applyToBits(now, self, counter.nextRow(), bits, y);
      } else {
        applyToBytes(now, self, counter.nextRow(), (ByteGrid) requireNonNull(from), y);
      }
    }
  }

  private void applyToBits(LargerThanLifeRule now, int self, int[] counts, BitGrid bits, int y) {
    long[] next = ((BitGrid) requireNonNull(to)).words();
    int birthLeast = now.birth().least();
    int birthMost = now.birth().most();
    int survivalLeast = now.survival().least() + self;
    int survivalMost = now.survival().most() + self;
    for (int left = 0, at = y * bits.stride(); left < width; left += 64, at++) {
      long born = 0;
      long survives = 0;
      for (int x = Math.min(left + 64, width) - 1; x >= left; x--) {
        born = born << 1 | within(counts[x], birthLeast, birthMost);
        survives = survives << 1 | within(counts[x], survivalLeast, survivalMost);
      }
      long own = bits.words()[at];
      next[at] = (own & survives) | (~own & born);
    }
  }

  private void applyToBytes(LargerThanLifeRule now, int self, int[] counts, ByteGrid bytes, int y) {
    byte[] cells = bytes.cells();
    byte[] next = ((ByteGrid) requireNonNull(to)).cells();
    int birthLeast = now.birth().least();
    int birthMost = now.birth().most();
    int survivalLeast = now.survival().least() + self;
    int survivalMost = now.survival().most() + self;
    int last = now.states() - 1;
    // Without branches, which a soup would mispredict.
    for (int x = 0, at = y * width; x < width; x++, at++) {
      int own = cells[at] & 0xFF;
      int stays =
          (isZero(own) & ~within(counts[x], birthLeast, birthMost))
              | (isZero(own ^ 1) & within(counts[x], survivalLeast, survivalMost));
      next[at] = (byte) ((own + 1 - stays) & (isZero(own ^ last) - 1));
    }
  }

  private static int within(int count, int least, int most) {
    return ((least - 1 - count) & (count - most - 1)) >>> 31;
  }

  private static int isZero(int state) {
    return (state - 1) >>> 31;
  }
}
