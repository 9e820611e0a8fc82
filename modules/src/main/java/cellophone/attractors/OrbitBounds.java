package cellophone.attractors;

import java.util.Arrays;

/** Finds the bounds of an orbit by running it beforehand. It remembers its last answer. */
final class OrbitBounds {
  private static final int SKIPPED = 2000;
  private static final int WATCHED = 20_000;

  private final ChaoticSystem system;
  private final double[] usual;
  private final double[] rehearsed;
  private final double[] bounds;
  private final double[] point;
  private final double[][] room;

  OrbitBounds(ChaoticSystem system, double[] parameters) {
    this.system = system;
    usual =
        system.coefficients().stream().mapToDouble(ChaoticSystem.Coefficient::fallback).toArray();
    rehearsed = usual.clone();
    bounds = system.bounds().clone();
    point = new double[system.start().length];
    room = new double[5][point.length];
    bounds(parameters);
  }

  /** The least and the most of each coordinate. For an orbit that is lost, the usual ones. */
  double[] bounds(double[] parameters) {
    if (!Arrays.equals(parameters, rehearsed)) {
      System.arraycopy(parameters, 0, rehearsed, 0, rehearsed.length);
      // The logistic map keeps within 0..1, whatever its parameter.
      if (point.length == 1 || Arrays.equals(parameters, usual) || !run()) {
        System.arraycopy(system.bounds(), 0, bounds, 0, bounds.length);
      }
    }
    return bounds;
  }

  private boolean run() {
    System.arraycopy(system.start(), 0, point, 0, point.length);
    for (int step = -SKIPPED; step < WATCHED; step++) {
      if (!system.step(rehearsed, point, room)) {
        return false;
      }
      for (int i = 0; step >= 0 && i < point.length; i++) {
        bounds[2 * i] = step == 0 || point[i] < bounds[2 * i] ? point[i] : bounds[2 * i];
        bounds[2 * i + 1] =
            step == 0 || point[i] > bounds[2 * i + 1] ? point[i] : bounds[2 * i + 1];
      }
    }
    for (int i = 0; i < bounds.length; i += 2) {
      double margin = 0.01 * (bounds[i + 1] - bounds[i]);
      bounds[i] -= margin;
      bounds[i + 1] += margin;
    }
    return true;
  }
}
