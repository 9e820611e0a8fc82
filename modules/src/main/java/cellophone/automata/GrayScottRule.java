package cellophone.automata;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.api.Dice;
import cellophone.api.Grid;
import cellophone.api.LongState;
import cellophone.api.Param;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.cells.GrayScottKernel;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rule of {@link ReactionDiffusion}. Its real state is the field of concentrations u and v, of
 * which the grid shows v in whole states. A cell that is seeded or drawn on is written back into
 * the field.
 */
final class GrayScottRule implements Rule {
  record Rates(Param feed, Param kill, Param steps) {}

  /** A smaller spot diffuses away, and a larger one starves itself under some presets. */
  private static final int SEED_RADIUS = 3;

  private static final double SEED_CELLS = 29;

  /** A step of this many cells costs about as much as one cell of other rules. */
  private static final int CELLS_IN_ONE = 4;

  // A field is compared with an earlier one after both so many steps and so many generations. Where
  // nothing can live, quicker reviving would make the picture flash.
  private static final int STEPS_BETWEEN_CHECKS = 1000;
  private static final int GENERATIONS_BETWEEN_CHECKS = 100;

  /** The comparison is in this many levels, whatever the states. */
  private static final int LEVELS = 128;

  private final int width;
  private final int height;
  private final int states;
  private final Rates rates;
  private final GrayScottKernel kernel;
  private final Bands bands;
  private final Supplier<float[]> field;
  private final Supplier<float[]> spare;
  private final Supplier<int[][]> rows;
  private final Supplier<byte[]> checkedLevels;
  private final LongState uncheckedSteps;
  private final LongState uncheckedGenerations;
  private final Bands.Task stepRows = (band, first, end) -> stepRows(first, end);
  private final Bands.Task showRows = this::showRows;
  private float[] before = {};
  private float[] after = {};
  private @Nullable Grid shown;

  GrayScottRule(Setup setup, Shape<Grid> shape, Rates rates) {
    this.rates = rates;
    width = shape.width();
    height = shape.height();
    states = shape.states();
    kernel = new GrayScottKernel(width, height, true);
    setup.warmUp("gray-scott", GrayScottKernel::exercise);
    bands = setup.bands();
    int length = kernel.length();
    field = setup.state("field", float[].class, length);
    spare = setup.scratch(4L * length, () -> new float[length]);
    rows = setup.scratch(4L * width * bands.count(), () -> new int[bands.count()][width]);
    checkedLevels = setup.state("checked-levels", byte[].class, shape.size());
    uncheckedSteps = setup.longState("unchecked-steps");
    uncheckedGenerations = setup.longState("unchecked-generations");
  }

  @Override
  public void step(Grid from, Grid to, boolean wrap, long key) {
    int steps = rates.steps.intValue();
    kernel.setRates(rates.feed.value(), rates.kill.value());
    before = field.get();
    after = spare.get();
    kernel.fillHalo(before, wrap);
    for (int step = 0; step < steps; step++) {
      bands.run(height, width / CELLS_IN_ONE, stepRows);
      // Also after the last step: what is left in the halo depends on the bands, and is saved.
      kernel.fillHalo(after, wrap);
      float[] newest = after;
      after = before;
      before = newest;
    }
    if (steps % 2 == 1) {
      System.arraycopy(before, 0, after, 0, after.length);
    }
    uncheckedSteps.add(steps);
    uncheckedGenerations.add(1);
    shown = to;
    bands.run(height, width, showRows);
  }

  private void stepRows(int firstRow, int endRow) {
    kernel.step(before, after, firstRow, endRow);
  }

  private void showRows(int band, int firstRow, int endRow) {
    for (int y = firstRow; y < endRow; y++) {
      requireNonNull(shown).setRow(y, levels(band, y, states));
    }
  }

  /** A row of the field in so many levels. It is valid until the band's next call. */
  private int[] levels(int band, int y, int levels) {
    int[] row = rows.get()[band];
    kernel.levels(field.get(), y, levels, row);
    return row;
  }

  /** Discs, since single cells would only diffuse away. They overlap to about that density. */
  @Override
  public void fillRandom(Grid grid, int states, double density, long key) {
    grid.clear();
    double cover = -StrictMath.log(Math.max(1 - density, 0.001));
    long discs = (long) Math.ceil(cover * width * height / SEED_CELLS);
    for (long disc = 0; disc < discs; disc++) {
      int centreX = (int) (Dice.draw(key, 3 * disc) * width);
      int centreY = (int) (Dice.draw(key, 3 * disc + 1) * height);
      int state = states / 2 + (int) (Dice.draw(key, 3 * disc + 2) * states / 4);
      for (int dy = -SEED_RADIUS; dy <= SEED_RADIUS; dy++) {
        for (int dx = -SEED_RADIUS; dx <= SEED_RADIUS; dx++) {
          if (dx * dx + dy * dy <= SEED_RADIUS * SEED_RADIUS) {
            grid.set(
                Math.floorMod(centreX + dx, width), Math.floorMod(centreY + dy, height), state);
          }
        }
      }
    }
  }

  /** In a pattern of two states the live cells get the top state, since state 1 cannot last. */
  @Override
  public void onSeeded(Grid grid, boolean random, long key) {
    int scale = hasTwoStates(grid) ? states - 1 : 1;
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        grid.set(x, y, grid.get(x, y) * scale);
        writeBack(x, y, grid.get(x, y));
      }
    }
    check();
  }

  private boolean hasTwoStates(Grid grid) {
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        if (grid.get(x, y) > 1) {
          return false;
        }
      }
    }
    return true;
  }

  @Override
  public void onDrawn(Grid grid) {
    for (int y = 0; y < height; y++) {
      int[] undrawn = levels(0, y, states);
      for (int x = 0; x < width; x++) {
        if (grid.get(x, y) != undrawn[x]) {
          writeBack(x, y, grid.get(x, y));
        }
      }
    }
  }

  /** Gives the cell the v in the middle of that state, and u for the rest. */
  private void writeBack(int x, int y, int state) {
    float v = state == 0 ? GrayScottKernel.TRACE : (state + 0.5f) * GrayScottKernel.FULL / states;
    field.get()[kernel.u(x, y)] = 1 - v;
    field.get()[kernel.v(x, y)] = v;
  }

  /** The grid may stand still or repeat while the field moves, so it is no guide. */
  @Override
  public Stagnation stagnation() {
    return Stagnation.OWN_TEST;
  }

  @Override
  public boolean needsReviving(Grid grid) {
    if (uncheckedGenerations.get() < GENERATIONS_BETWEEN_CHECKS) {
      return false;
    }
    // A slow reaction that has died need not stay silent until it has made enough steps.
    return uncheckedSteps.get() >= STEPS_BETWEEN_CHECKS ? !check() : isAbsorbing(0);
  }

  /**
   * Notes the levels, and returns whether they have a pattern that has moved since the last time.
   */
  private boolean check() {
    byte[] checked = checkedLevels.get();
    int lowest = LEVELS;
    int highest = 0;
    int change = 0;
    for (int y = 0, i = 0; y < height; y++) {
      for (int level : levels(0, y, LEVELS)) {
        lowest = Math.min(lowest, level);
        highest = Math.max(highest, level);
        change = Math.max(change, Math.abs(level - checked[i]));
        checked[i++] = (byte) level;
      }
    }
    uncheckedSteps.set(0);
    uncheckedGenerations.set(0);
    // One level is only rounding.
    return highest - lowest > 1 && change > 1;
  }

  /** With few states, a grid of zeros may still have life in it. */
  @Override
  public boolean isAbsorbing(int state) {
    for (int y = 0; y < height; y++) {
      for (int level : levels(0, y, LEVELS)) {
        if (level > 0) {
          return false;
        }
      }
    }
    return state == 0;
  }

  @Override
  public int defaultPaintState(int states) {
    return states / 2;
  }

  @Override
  public int defaultPaintRadius() {
    return SEED_RADIUS;
  }
}
