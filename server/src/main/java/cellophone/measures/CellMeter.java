package cellophone.measures;

import cellophone.api.BitGrid;
import cellophone.api.ByteGrid;
import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.api.ShortGrid;
import cellophone.measures.CellMeasures.State;
import cellophone.patch.Palette;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Takes the measures of one grid. As a screen would, it looks at most 60 times a second, and at a
 * sample of a large grid's cells. Only when those repeat does it read all the cells, so that one
 * glider still counts as life.
 */
public final class CellMeter {
  private static final int LOOKS_A_SECOND = 60;
  private static final int SIDE = 64;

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
  private Sample sample;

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
    sample = new Sample(shape);
    lookedAt = start;
  }

  /** The grid has been rebuilt, and its frames have that shape from now on. */
  public void reshape(Shape<?> shape) {
    sample = new Sample(shape);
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
    flashes.add(seconds(time), sample.colours, sample.width, sample.height);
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
    int[] counts = new int[sample.counts.length];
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

  /** The hashes of the last looks. */
  private static final class History {
    private final long[] hashes = new long[REMEMBERED];
    private long count;

    /** Returns how many looks ago that hash was last seen; 0 if it was not. */
    int add(long hash) {
      int found = 0;
      for (int ago = 1; found == 0 && ago <= Math.min(count, REMEMBERED); ago++) {
        found = hashes[(int) ((count - ago) % REMEMBERED)] == hash ? ago : 0;
      }
      hashes[(int) (count++ % REMEMBERED)] = hash;
      return found;
    }
  }

  /** One cell from each part of a lattice, at random within it, so that stripes do not alias. */
  private static final class Sample {
    final int width;
    final int height;
    final boolean isWhole;
    final int[] colours;
    private final int[] palette;
    private final int[] xs;
    private final int[] rows;
    private final int[] states;
    private final int[] counts;
    long hash;
    double changedShare;
    double variety;

    Sample(Shape<?> shape) {
      width = Math.min(SIDE, shape.width());
      height = Math.min(SIDE, shape.rows());
      isWhole = width * height == shape.size();
      colours = new int[width * height];
      xs = new int[colours.length];
      rows = new int[colours.length];
      states = new int[colours.length];
      counts = new int[shape.states()];
      palette = new int[shape.states()];
      Arrays.setAll(palette, state -> Palette.HEAT.colour(state, shape.states()));
      SplittableRandom random = new SplittableRandom(0);
      for (int i = 0; i < colours.length; i++) {
        xs[i] = within(i % width, width, shape.width(), random);
        rows[i] = within(i / width, height, shape.rows(), random);
      }
    }

    private static int within(long part, int parts, int length, SplittableRandom random) {
      return random.nextInt((int) (part * length / parts), (int) ((part + 1) * length / parts));
    }

    void take(Grid grid) {
      int changed = 0;
      int commonest = 0;
      hash = 0;
      for (int i = 0; i < states.length; i++) {
        int state = Math.min(palette.length - 1, grid.get(xs[i], rows[i]));
        changed += state == states[i] ? 0 : 1;
        states[i] = state;
        colours[i] = palette[state];
        commonest = Math.max(commonest, ++counts[state]);
        hash = mix(hash, state);
      }
      for (int state : states) {
        counts[state] = 0;
      }
      changedShare = (double) changed / states.length;
      variety = 1 - (double) commonest / states.length;
    }
  }
}
