package cellophone.attractors;

import java.util.Arrays;

/** Measures the bounds of an orbit by running it in advance, and caches the last result. */
final class OrbitBounds {
  private static final int TRANSIENT_STEPS = 2000;
  private static final int MEASURED_STEPS = 20_000;

  private final ChaoticSystem system;
  private final double[] defaults;
  private final double[] measuredFor;
  private final double[] bounds;
  private final double[] point;
  private final double[][] scratch;

  OrbitBounds(ChaoticSystem system, double[] parameters) {
    this.system = system;
    defaults =
        system.coefficients().stream().mapToDouble(ChaoticSystem.Coefficient::fallback).toArray();
    measuredFor = defaults.clone();
    bounds = system.bounds().clone();
    point = new double[system.start().length];
    scratch = new double[5][point.length];
    bounds(parameters);
  }

  /**
   * The minimum and maximum of each coordinate. If the orbit is lost, the system's default bounds.
   */
  double[] bounds(double[] parameters) {
    if (!Arrays.equals(parameters, measuredFor)) {
      System.arraycopy(parameters, 0, measuredFor, 0, measuredFor.length);
      // The logistic map stays within 0..1 for any parameter.
      if (point.length == 1 || Arrays.equals(parameters, defaults) || !measure()) {
        System.arraycopy(system.bounds(), 0, bounds, 0, bounds.length);
      }
    }
    return bounds;
  }

  private boolean measure() {
    System.arraycopy(system.start(), 0, point, 0, point.length);
    for (int step = -TRANSIENT_STEPS; step < MEASURED_STEPS; step++) {
      if (!system.step(measuredFor, point, scratch)) {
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
