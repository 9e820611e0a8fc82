package cellophone.dsp;

import cellophone.simd.Simd;

/**
 * Checks arrays for NaN and infinity. It tests their sum, which avoids a branch for each element.
 */
public final class Finite {
  /** The name under which {@link #exercise} is warmed up. */
  public static final String KERNEL = "finite";

  private Finite() {}

  /** An exercise for {@code Setup.warmUp}. */
  public static Runnable exercise() {
    float[] block = new float[256];
    return () -> {
      for (int i = 0; i < 16; i++) {
        block[0] = all(block) ? 0 : 1;
      }
    };
  }

  public static boolean all(float[] values) {
    return all(values, Simd.ON);
  }

  static boolean all(float[] values, boolean vectors) {
    int i = vectors ? values.length - values.length % VectorFinite.STEP : 0;
    float a = i == 0 ? 0 : VectorFinite.sumLoop(values, i);
    float b = 0;
    for (; i < values.length - 7; i += 8) {
      a += values[i] + values[i + 1] + (values[i + 2] + values[i + 3]);
      b += values[i + 4] + values[i + 5] + (values[i + 6] + values[i + 7]);
    }
    for (; i < values.length; i++) {
      a += values[i];
    }
    return Float.isFinite(a + b);
  }

  public static boolean all(double[] values) {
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
