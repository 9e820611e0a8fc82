package cellophone.attractors;

import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.attractors.ChaoticSystem.Coefficient;
import java.util.List;

/** The five chaotic systems of Rizzuti's Timbralizer. */
public abstract class Attractor implements ModuleType {
  private final ChaoticSystem system;

  private Attractor(ChaoticSystem system) {
    this.system = system;
  }

  @Override
  public final String name() {
    return system.name();
  }

  @Override
  public final String help() {
    return system.help();
  }

  @Override
  public final Processor declare(Setup setup) {
    return new Orbit(setup, system);
  }

  private static double[] point(double... coordinates) {
    return coordinates;
  }

  /** May's logistic map. */
  public static final class Logistic extends Attractor {
    /** Made by the service loader. */
    public Logistic() {
      super(
          new ChaoticSystem(
              "logistic",
              "The logistic map, x' = r x (1 - x).",
              List.of(
                  new Coefficient(
                      "r",
                      3.6,
                      0,
                      4,
                      "It settles up to 3, cycles up to 3.57, and is mostly chaotic beyond.")),
              point(0.3),
              point(0, 1),
              false,
              true,
              (p, x, next) -> next[0] = p[0] * x[0] * (1 - x[0])));
    }
  }

  /** Hénon's map. */
  public static final class Henon extends Attractor {
    /** Made by the service loader. */
    public Henon() {
      super(
          new ChaoticSystem(
              "henon",
              "The Hénon map, x' = 1 - a x² + y and y' = b x.",
              List.of(
                  new Coefficient("a", 1.4, 0.2, 1.42, "How hard it folds."),
                  new Coefficient("b", 0.3, 0, 0.32, "How much of the step before it remembers.")),
              point(0.1, 0.1),
              point(-1.3, 1.3, -0.39, 0.39),
              false,
              false,
              (p, x, next) -> {
                next[0] = 1 - p[0] * x[0] * x[0] + x[1];
                next[1] = p[1] * x[0];
              }));
    }
  }

  /** A discrete predator-prey model. */
  public static final class PredatorPrey extends Attractor {
    /** Made by the service loader. */
    public PredatorPrey() {
      super(
          new ChaoticSystem(
              "predator-prey",
              "Prey and predators, x' = a x (1 - x) - x y and y' = b x y.",
              List.of(
                  new Coefficient("a", 3.8, 2, 4, "How fast the prey breeds."),
                  new Coefficient("b", 3.5, 2, 3.8, "How fast the predators do.")),
              point(0.3, 1),
              point(0.06, 0.86, 0.17, 2.8),
              false,
              true,
              (p, x, next) -> {
                next[0] = p[0] * x[0] * (1 - x[0]) - x[0] * x[1];
                next[1] = p[1] * x[0] * x[1];
              }));
    }
  }

  /** Lorenz's flow. */
  public static final class Lorenz extends Attractor {
    /** Made by the service loader. */
    public Lorenz() {
      super(
          new ChaoticSystem(
              "lorenz",
              "The Lorenz flow, which circles one wing and then, without warning, the other.",
              List.of(
                  new Coefficient("sigma", 10, 1, 30, "How closely x follows y."),
                  new Coefficient("rho", 28, 1, 100, "The drive. Below about 24.7 it settles."),
                  new Coefficient("beta", 8 / 3.0, 0.5, 5, "How fast z sinks.")),
              point(1, 1, 1),
              point(-20, 20, -28, 28, 0, 50),
              true,
              false,
              (p, x, speed) -> {
                speed[0] = p[0] * (x[1] - x[0]);
                speed[1] = x[0] * (p[1] - x[2]) - x[1];
                speed[2] = x[0] * x[1] - p[2] * x[2];
              }));
    }
  }

  /** Chua's circuit. */
  public static final class Chua extends Attractor {
    /** Made by the service loader. */
    public Chua() {
      super(
          new ChaoticSystem(
              "chua",
              "Chua's circuit, the double scroll.",
              List.of(
                  new Coefficient("alpha", 15.6, 8, 18, "The ratio of its capacitors."),
                  new Coefficient("beta", 28, 20, 50, "That of capacitor to coil."),
                  new Coefficient("m0", -8 / 7.0, -1.3, -1, "The diode's inner slope."),
                  new Coefficient("m1", -5 / 7.0, -0.9, -0.5, "Its outer slope.")),
              point(0.7, 0, 0),
              point(-2.3, 2.3, -0.4, 0.4, -3.7, 3.7),
              true,
              false,
              (p, x, speed) -> {
                double diode =
                    p[3] * x[0] + (p[2] - p[3]) * (Math.abs(x[0] + 1) - Math.abs(x[0] - 1)) / 2;
                speed[0] = p[0] * (x[1] - x[0] - diode);
                speed[1] = x[0] - x[1] + x[2];
                speed[2] = -p[1] * x[1];
              }));
    }
  }
}
