package cellophone.automata;

import cellophone.api.DoubleState;
import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Numbers;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.api.Unit;

/** Miranda's ChaOs, the automaton of Chaosynth. */
public final class ChemicalOscillator implements ModuleType {
  enum Preset {
    CYCLE(3, 3, 0.03),
    SETTLE(2, 20, 0);

    final int resistance;

    /** For 64 states. */
    final int capacitance;

    final double swing;

    Preset(int resistance, int capacitance, double swing) {
      this.resistance = resistance;
      this.capacitance = capacitance;
      this.swing = swing;
    }
  }

  /**
   * The swing is measured in a corner of this size, since on a large grid the regions cancel out.
   */
  private static final int SAMPLE_SIDE = 40;

  private static final int SWING_GENERATIONS = 100;

  /** Made by the service loader. */
  public ChemicalOscillator() {}

  @Override
  public String name() {
    return "chemical-oscillator";
  }

  @Override
  public String help() {
    return "ChaOs: nerve cells charge from polarised (0) until they burn, and noise becomes waves.";
  }

  @Override
  public Processor declare(Setup setup) {
    Preset preset =
        setup.fixed(
            "preset", Types.choice(Preset.class), Preset.CYCLE, "Fills in r1, r2, k and swing.");
    int states =
        setup.fixed(
            "states",
            Types.whole(3, Limits.STATES),
            64,
            "Polarised, burnt, and the depolarised ones between.");
    GridSettings settings = GridSettings.declare2d(setup, states, 40);
    Range speeds = Range.whole(1, states - 1);
    HodgePodgeRule.Rates rates =
        new HodgePodgeRule.Rates(
            Numbers.of(
                setup.number(
                    "r1",
                    Range.whole(1, 8),
                    Unit.NONE,
                    preset.resistance,
                    "Depolarised neighbours that it takes to depolarise a cell.")),
            Numbers.of(
                setup.number(
                    "r2",
                    Range.whole(1, 8),
                    Unit.NONE,
                    preset.resistance,
                    "Burnt neighbours that it takes.")),
            Numbers.of(
                setup.number(
                    "k",
                    speeds,
                    Unit.NONE,
                    speeds.clamp(preset.capacitance * states / 64.0),
                    "States by which a cell charges each generation.")));
    Param swing =
        setup.number(
            "swing",
            Range.linear(0, 0.2),
            Unit.NONE,
            preset.swing,
            "It is also revived when its mean state varies by less than this over 100 generations.");
    DoubleState sum = setup.doubleState("swing-sum");
    DoubleState squares = setup.doubleState("swing-squares");
    HodgePodgeRule rule =
        new HodgePodgeRule(setup, settings.shape(), rates, false, null) {
          @Override
          public void onSeeded(Grid grid, boolean random, long key) {
            sum.set(0);
            squares.set(0);
          }

          @Override
          public boolean needsReviving(Grid grid) {
            double mean = meanOfCorner(grid) / (states - 1);
            sum.set(sum.get() + mean / SWING_GENERATIONS);
            squares.set(squares.get() + mean * mean / SWING_GENERATIONS);
            if (grid.generation() % SWING_GENERATIONS != 0) {
              return false;
            }
            double deviation = Math.sqrt(Math.max(0, squares.get() - sum.get() * sum.get()));
            onSeeded(grid, false, 0);
            return deviation < swing.value();
          }
        };
    return new Automaton(setup, settings, 200 / 7.0, rule);
  }

  private static double meanOfCorner(Grid grid) {
    int rows = Math.min(SAMPLE_SIDE, grid.rows());
    int columns = Math.min(SAMPLE_SIDE, grid.width());
    long sum = 0;
    for (int y = 0; y < rows; y++) {
      for (int x = 0; x < columns; x++) {
        sum += grid.get(x, y);
      }
    }
    return (double) sum / rows / columns;
  }
}
