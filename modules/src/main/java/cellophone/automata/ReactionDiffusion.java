package cellophone.automata;

import cellophone.api.Hints;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.api.Unit;

/** Gray and Scott's reaction, on a grid as Pearson studied it. */
public final class ReactionDiffusion implements ModuleType {
  /** Those of pmneila's presets that never settle. */
  enum Preset {
    CHAOS(0.026, 0.051),
    CHAOS_AND_HOLES(0.034, 0.056),
    MOVING_SPOTS(0.014, 0.054),
    SPOTS_AND_LOOPS(0.018, 0.051),
    PULSATING(0.025, 0.060);

    final double feed;
    final double kill;

    Preset(double feed, double kill) {
      this.feed = feed;
      this.kill = kill;
    }
  }

  /** Denser seeds use up all the u at once, and die together. */
  private static final double DENSITY = 0.06;

  /** Made by the service loader. */
  public ReactionDiffusion() {}

  @Override
  public String name() {
    return "reaction-diffusion";
  }

  @Override
  public String help() {
    return "Gray-Scott: a chemical feeds on another and spreads in spots and waves. A cell's state is how much of it is there.";
  }

  @Override
  public Processor declare(Setup setup) {
    Preset preset =
        setup.fixed("preset", Types.choice(Preset.class), Preset.CHAOS, "Fills in feed and kill.");
    int states =
        setup.fixed(
            "states",
            Types.whole(2, Limits.STATES),
            64,
            "Levels of concentration, from 0 to a half. They do not change the reaction.");
    GridSettings settings = GridSettings.declare2d(setup, states, 128).withHints(hints(states));
    GrayScottRule.Rates rates =
        new GrayScottRule.Rates(
            setup.number(
                "feed",
                Range.linear(0.01, 0.08).allowing(0, 0.15),
                Unit.NONE,
                preset.feed,
                "How fast the food is replenished."),
            setup.number(
                "kill",
                Range.linear(0.04, 0.07).allowing(0, 0.15),
                Unit.NONE,
                preset.kill,
                "How fast the chemical decays. A thousandth makes a difference."),
            setup.number(
                "steps",
                Range.whole(1, 64).allowing(1, 1000),
                Unit.NONE,
                8,
                "Steps of the reaction in each generation."));
    return new Automaton(
        setup, settings, 30, DENSITY, new GrayScottRule(setup, settings.shape(), rates));
  }

  /** The lowest states hold the bare background and the faint skirts of spots. */
  private static Hints hints(int states) {
    return new Hints(Math.max(1, states / 16), states - 1, 1, states / 64, true);
  }
}
