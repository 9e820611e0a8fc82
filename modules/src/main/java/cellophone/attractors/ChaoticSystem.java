package cellophone.attractors;

import java.util.List;

/**
 * A map or a flow, with the usual values of its parameters.
 *
 * @param bounds the least and the most of each coordinate under those values
 * @param positive whether an orbit that reaches 0 is lost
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
  private static final double FURTHEST = 1000;

  /** One parameter. The range is what a fader spans. */
  record Coefficient(String name, double fallback, double low, double high, String help) {}

  /** Gives the next point of a map, or the velocity of a flow. */
  @FunctionalInterface
  interface Equations {
    void apply(double[] parameters, double[] point, double[] into);
  }

  /** Moves the point, and returns whether the orbit is still good. The room is five points. */
  boolean step(double[] parameters, double[] point, double[][] room) {
    int size = point.length;
    equations.apply(parameters, point, room[0]);
    // A flow takes one step of classical Runge-Kutta.
    for (int stage = 1; flow && stage < 4; stage++) {
      for (int i = 0; i < size; i++) {
        room[4][i] = point[i] + (stage < 3 ? TIME_STEP / 2 : TIME_STEP) * room[stage - 1][i];
      }
      equations.apply(parameters, room[4], room[stage]);
    }
    boolean good = true;
    for (int i = 0; i < size; i++) {
      double next =
          flow
              ? point[i]
                  + TIME_STEP / 6 * (room[0][i] + 2 * room[1][i] + 2 * room[2][i] + room[3][i])
              : room[0][i];
      // An orbit that sinks to the origin must not linger in the slow denormals.
      point[i] = Math.abs(next) < 1e-100 ? 0 : next;
      good &= Math.abs(next) <= FURTHEST && (point[i] > 0 || !positive);
    }
    return good;
  }
}
