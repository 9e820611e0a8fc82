package cellophone.engine;

/**
 * Checks arrays for NaN and infinity. It tests their sum, which avoids a branch for each element.
 */
final class Finite {
  private Finite() {}

  static boolean all(float[] values) {
    float a = 0;
    float b = 0;
    int i = 0;
    for (; i < values.length - 7; i += 8) {
      a += values[i] + values[i + 1] + (values[i + 2] + values[i + 3]);
      b += values[i + 4] + values[i + 5] + (values[i + 6] + values[i + 7]);
    }
    for (; i < values.length; i++) {
      a += values[i];
    }
    return Float.isFinite(a + b);
  }

  static boolean all(double[] values) {
    double a = 0;
    int i = 0;
    for (; i < values.length - 3; i += 4) {
      a += (values[i] + values[i + 1] + (values[i + 2] + values[i + 3])) * 0;
    }
    for (; i < values.length; i++) {
      a += values[i] * 0;
    }
    return a == 0;
  }
}
