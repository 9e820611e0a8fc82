package cellophone.automata;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.api.BitGrid;
import cellophone.api.ByteGrid;
import cellophone.api.Grid;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.cells.ByteLanes;
import cellophone.cells.NeighbourCounter;
import cellophone.formats.pattern.LargerThanLifeRule;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Steps {@code life} by a rule of Larger than Life. Its memory does not depend on the range, so any
 * rule may follow any other while the piece plays.
 */
final class LargerThanLife {
  /** A strip has at least this many ranges of rows, since its counting starts two above it. */
  private static final int RANGES_IN_A_STRIP = 16;

  /** What one band works with. The lanes tell for a row which counts suit a birth, and survival. */
  private static final class Band {
    final NeighbourCounter counter;
    final long[] born;
    final long[] survives;

    Band(int width, int height) {
      counter = new NeighbourCounter(width, height);
      born = new long[(width + 7) / 8];
      survives = new long[born.length];
    }
  }

  private final int width;
  private final int height;
  private final Bands bands;
  private final Supplier<byte[]> live;
  private final Supplier<Band[]> scratch;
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
    scratch =
        setup.scratch(
            (NeighbourCounter.bytes(width) + 2L * width) * bands.count(),
            () ->
                Stream.generate(() -> new Band(width, height))
                    .limit(bands.count())
                    .toArray(Band[]::new));
  }

  void step(LargerThanLifeRule rule, Grid from, Grid to, boolean wrap) {
    this.rule = rule;
    this.from = from;
    this.to = to;
    this.wrap = wrap;
    bands.run(height, width / 8, markLive);
    strips = Math.min(height, Math.max(bands.count(), height / (RANGES_IN_A_STRIP * rule.range())));
    bands.run(strips, height / strips * width, stepStrips);
  }

  private void markLive(int firstRow, int endRow) {
    byte[] flags = live.get();
    if (from instanceof BitGrid bits) {
      for (int y = firstRow; y < endRow; y++) {
        for (int x = 0, at = y * width; x < width; x += 8) {
          long word = bits.words()[y * bits.stride() + (x >> 6)];
          ByteLanes.store(flags, at + x, at + width, ByteLanes.spread(word >>> x));
        }
      }
    } else {
      byte[] cells = ((ByteGrid) requireNonNull(from)).cells();
      for (int at = firstRow * width, end = endRow * width; at < end; at += 8) {
        ByteLanes.store(flags, at, end, ByteLanes.equalTo(ByteLanes.load(cells, at, end), 1));
      }
    }
  }

  private void stepStrips(int index, int firstStrip, int endStrip) {
    LargerThanLifeRule now = requireNonNull(rule);
    int firstRow = (int) ((long) firstStrip * height / strips);
    int endRow = (int) ((long) endStrip * height / strips);
    int self = now.countsMiddle() ? 0 : 1;
    Band band = scratch.get()[index];
    band.counter.start(live.get(), now.neighbourhood(), wrap, firstRow);
    for (int y = firstRow; y < endRow; y++) {
      band.counter.nextRow();
      band.counter.select(now.birth().least(), now.birth().most(), band.born);
      band.counter.select(
          now.survival().least() + self, now.survival().most() + self, band.survives);
      if (to instanceof BitGrid bits) {
        writeBits(band, bits, y);
      } else {
        writeBytes(band, (ByteGrid) requireNonNull(to), y, now.states());
      }
    }
  }

  private void writeBits(Band band, BitGrid next, int y) {
    byte[] flags = live.get();
    int end = (y + 1) * width;
    long word = 0;
    for (int i = 0; i < band.born.length; i++) {
      long own = ByteLanes.load(flags, y * width + 8 * i, end);
      long lives = (own & band.survives[i]) | (~own & band.born[i]);
      word = (i % 8 == 0 ? 0 : word) | ByteLanes.gather(lives) << (8 * i);
      next.words()[y * next.stride() + i / 8] = word;
    }
    next.words()[(y + 1) * next.stride() - 1] &= -1L >>> -width;
  }

  private void writeBytes(Band band, ByteGrid next, int y, int states) {
    byte[] cells = ((ByteGrid) requireNonNull(from)).cells();
    int end = (y + 1) * width;
    for (int i = 0, at = y * width; at < end; i++, at += 8) {
      long own = ByteLanes.load(cells, at, end);
      long stays =
          (ByteLanes.equalTo(own, 0) & ~band.born[i])
              | (ByteLanes.equalTo(own, 1) & band.survives[i]);
      long belowTop = ByteLanes.equalTo(own, states - 1) ^ ByteLanes.ONES;
      ByteLanes.store(next.cells(), at, end, (own & belowTop * 0xFF) + (belowTop & ~stays));
    }
  }
}
