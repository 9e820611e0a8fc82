package cellophone.automata;

import cellophone.api.Grid;
import cellophone.api.Hints;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.function.Supplier;

/** Gerhardt and Schuster's hodge podge machine, in the form that Flake gives. */
public final class HodgePodge implements ModuleType {

  enum Preset {
    QUASI_SYNCHRONIC(1, 1, 200),
    SPIRAL(3, 3, 250),
    FAST_INFECTION(1, 1, 700),
    FAST_INFECTION_SHORT(2, 2, 500);

    final int k1;
    final int k2;

    /** For 1,000 states. */
    final int g;

    Preset(int k1, int k2, int g) {
      this.k1 = k1;
      this.k2 = k2;
      this.g = g;
    }
  }

  /**
   * The first zone is this much faster by default, so that the attack uses other bins than the
   * sustain.
   */
  private static final double ATTACK_SPEED_UP = 1.15;

  /** Made by the service loader. */
  public HodgePodge() {}

  @Override
  public String name() {
    return "hodgepodge";
  }

  @Override
  public String help() {
    return "Waves of infection: cells go from healthy (0) through infected to ill, and recover.";
  }

  @Override
  public Processor declare(Setup setup) {
    Preset preset =
        setup.fixed(
            "preset",
            Types.choice(Preset.class),
            Preset.QUASI_SYNCHRONIC,
            "Fills in k1, k2 and g.");
    int states =
        setup.fixed(
            "states",
            Types.whole(3, Limits.STATES),
            1000,
            "Healthy, ill, and the infected ones between.");
    GridSettings settings = GridSettings.declare2d(setup, states, 100).withHints(hints(states));
    In<Grid> zones =
        setup
            .optionalInput(
                "zones",
                Grid.class,
                "Scaled to fit, its states choose from lists of k1, k2 and g. When it starts over, so does this.")
            .orElse(null);
    Range speeds = Range.whole(1, states - 1);
    double speed = speeds.clamp(preset.g * states / 1000.0);
    HodgePodgeRule.Rates rates =
        new HodgePodgeRule.Rates(
            setup.numbers(
                "k1",
                Range.whole(1, 8),
                Unit.NONE,
                new double[] {preset.k1},
                "Infected neighbours that it takes to infect a cell; or one a zone."),
            setup.numbers(
                "k2",
                Range.whole(1, 8),
                Unit.NONE,
                new double[] {preset.k2},
                "Ill neighbours that it takes to infect a cell; or one a zone."),
            setup.numbers(
                "g",
                speeds,
                Unit.NONE,
                zones == null
                    ? new double[] {speed}
                    : new double[] {speeds.clamp(ATTACK_SPEED_UP * speed), speed},
                "States by which an infection worsens each generation; or one a zone."));
    Supplier<Grid> map = zones == null ? null : setup.state("zone-map", zones.shape());
    Automaton automaton =
        new Automaton(
            setup, settings, 100, new HodgePodgeRule(setup, settings.shape(), rates, true, map));
    if (zones == null || map == null) {
      return automaton;
    }
    // Each generation uses the previous frame of zones, so a new frame is copied after the step.
    return tick -> {
      if (zones.fresh() && zones.frame().generation() == 0 && map.get().generation() > 0) {
        automaton.startOver(tick.time());
      } else {
        automaton.process(tick);
      }
      if (zones.fresh()) {
        map.get().copy(zones.frame());
      }
    };
  }

  /**
   * States up to 8 and the top state hold only healthy, newly infected and ill cells, so they are
   * not played.
   */
  private static Hints hints(int states) {
    return new Hints(states > 18 ? 9 : 1, states - 2, 8, 2, true);
  }
}
