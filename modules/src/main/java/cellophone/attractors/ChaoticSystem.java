package cellophone.attractors;

import java.util.List;

/**
 * A map or a flow, with the default values of its coefficients.
 *
 * @param bounds the minimum and maximum of each coordinate under those defaults
 * @param positive whether an orbit is lost when a coordinate is not above 0
 */
@SuppressWarnings("ArrayRecordComponent") // constants, which are never compared or written
record ChaoticSystem(
    String name,
    String help,
    List<Coefficient> coefficients,
    double[] start,
    double[] bounds,
    boolean flow,
    boolean positive,
    Equations equations) {
  static final double TIME_STEP = 0.01;
  private static final double ESCAPE_RADIUS = 1000;

  /** One parameter of the equations. {@code low} and {@code high} are the ends of its fader. */
  record Coefficient(String name, double fallback, double low, double high, String help) {}

  /** Gives the next point of a map, or the velocity of a flow. */
  @FunctionalInterface
  interface Equations {
    void apply(double[] parameters, double[] point, double[] into);
  }

  /**
   * Advances the point by one step, and returns false if the orbit is lost. {@code scratch} must
   * hold five points.
   */
  boolean step(double[] parameters, double[] point, double[][] scratch) {
    int size = point.length;
    equations.apply(parameters, point, scratch[0]);
    // A flow takes one step of classical Runge-Kutta.
    for (int stage = 1; flow && stage < 4; stage++) {
      for (int i = 0; i < size; i++) {
        scratch[4][i] = point[i] + (stage < 3 ? TIME_STEP / 2 : TIME_STEP) * scratch[stage - 1][i];
      }
      equations.apply(parameters, scratch[4], scratch[stage]);
    }
    boolean valid = true;
    for (int i = 0; i < size; i++) {
      double next =
          flow
              ? point[i]
                  + TIME_STEP
                      / 6
                      * (scratch[0][i] + 2 * scratch[1][i] + 2 * scratch[2][i] + scratch[3][i])
              : scratch[0][i];
      // Flush to 0, so that an orbit that decays to the origin does not become denormal, which is
      // slow.
      point[i] = Math.abs(next) < 1e-100 ? 0 : next;
      valid &= Math.abs(next) <= ESCAPE_RADIUS && (point[i] > 0 || !positive);
    }
    return valid;
  }
}
