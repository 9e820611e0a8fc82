package cellophone.measures;

import cellophone.api.BitGrid;
import cellophone.api.ByteGrid;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.api.ShortGrid;
import cellophone.measures.CellMeasures.State;
import java.util.Arrays;

/**
 * Takes the measures of one grid. As a screen would, it looks at most 60 times a second, and at a
 * sample of a large grid's cells. Only when those repeat does it read all the cells, so that one
 * glider still counts as life.
 */
public final class CellMeter {
  private static final int LOOKS_A_SECOND = 60;

  /** A pattern that comes back within so many looks is a cycle. */
  private static final int REMEMBERED = 256;

  /** A grid is waiting after so long without a generation. */
  private static final double PATIENCE_SECONDS = 30;

  private static final long MIXER = 0x9E37_79B9_7F4A_7C15L;

  private final FlashCounter flashes = new FlashCounter();
  private final History samples = new History();
  private final History wholes = new History();
  private final int rate;
  private final long start;
  private CellSample sample;

  private State state = State.ALIVE;
  private boolean isUniform;
  private long lookedAt;
  private long span;
  private long stateSince;
  private long aliveSamples;
  private long looks;
  private long generation;
  private long restarts;
  private double activity;
  private double variety;

  /** Times count from the sample {@code start}. */
  public CellMeter(Shape<?> shape, int rate, long start) {
    this.rate = rate;
    this.start = start;
    sample = new CellSample(shape);
    lookedAt = start;
  }

  /** The grid has been rebuilt, and its frames have that shape from now on. */
  public void reshape(Shape<?> shape) {
    sample = new CellSample(shape);
  }

  public void add(Grid grid) {
    restarts += grid.generation() < generation ? 1 : 0;
    generation = grid.generation();
    long time = Math.max(start, grid.time());
    if (looks > 0 && time * LOOKS_A_SECOND / rate == lookedAt * LOOKS_A_SECOND / rate) {
      return;
    }
    aliveSamples += state == State.ALIVE ? time - lookedAt : 0;
    lookedAt = time;
    span = grid.span();
    sample.take(grid);
    activity += looks++ == 0 ? 0 : sample.changedShare;
    variety += sample.variety;
    flashes.addLuminances(seconds(time), sample.luminances, sample.width, sample.height);
    int looksAgo = samples.add(sample.hash);
    if (!sample.isWhole) {
      looksAgo = wholes.add(looksAgo == 0 ? sample.hash : hashOfAll(grid));
    }
    if (looksAgo != 1) {
      isUniform = sample.variety == 0 && (sample.isWhole || isUniform(grid));
    }
    State next = looksAgo == 0 ? State.ALIVE : looksAgo == 1 ? standstill() : State.CYCLING;
    stateSince = next == state ? stateSince : time;
    state = next;
  }

  private State standstill() {
    return isUniform ? State.DEAD : State.FROZEN;
  }

  /** The sample up to which the last look counts as alive, if there is none before that time. */
  private long aliveUntil(long time) {
    long patience = Math.max(2 * span, (long) (PATIENCE_SECONDS * rate));
    return state == State.ALIVE ? Math.min(time, lookedAt + patience) : lookedAt;
  }

  private boolean isUniform(Grid grid) {
    int[] counts = new int[sample.states()];
    grid.count(0, grid.rows(), counts);
    return counts[grid.get(0, 0)] == grid.width() * grid.rows();
  }

  private static long hashOfAll(Grid grid) {
    if (grid instanceof BitGrid bits) {
      return Arrays.stream(bits.words()).reduce(0, CellMeter::mix);
    }
    return grid instanceof ByteGrid bytes
        ? Arrays.hashCode(bytes.cells())
        : Arrays.hashCode(((ShortGrid) grid).cells());
  }

  private static long mix(long hash, long value) {
    return Long.rotateLeft((hash + value + 1) * MIXER, 29);
  }

  private double seconds(long time) {
    return (double) (time - start) / rate;
  }

  /** Of the grid from the start up to that sample. */
  public CellMeasures measures(long end) {
    boolean stopped = state == State.ALIVE && aliveUntil(end) < end;
    return new CellMeasures(
        stopped ? State.WAITING : state,
        stopped ? seconds(lookedAt) : state == State.ALIVE ? 0 : seconds(stateSince),
        (double) (aliveSamples + aliveUntil(end) - lookedAt) / Math.max(1, end - start),
        restarts,
        activity / Math.max(1, looks - 1),
        variety / Math.max(1, looks),
        flashes.mostInASecond(),
        flashes.firstPastLimit());
  }

  /** The hashes of the last looks, the newest first. */
  private static final class History {
    private final long[] hashes = new long[REMEMBERED];
    private int count;

    /** Returns how many looks ago that hash was last seen; 0 if it was not. */
    int add(long hash) {
      int found = 0;
      for (int i = 0; found == 0 && i < count; i++) {
        found = hashes[i] == hash ? i + 1 : 0;
      }
      System.arraycopy(hashes, 0, hashes, 1, REMEMBERED - 1);
      hashes[0] = hash;
      count = Math.min(REMEMBERED, count + 1);
      return found;
    }
  }
}
