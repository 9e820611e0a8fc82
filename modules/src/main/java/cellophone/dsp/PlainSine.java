package cellophone.dsp;

/** One gliding sine from a polynomial. The plain twin of {@link VectorSine}. */
final class PlainSine {
  // The minimax odd polynomial for sin(pi x) on -1..1; its error is under -130 dB.
  static final float C1 = 3.1415913f;
  static final float C3 = -5.167678f;
  static final float C5 = 2.5498807f;
  static final float C7 = -0.59828204f;
  static final float C9 = 0.08047929f;
  static final float C11 = -0.0059918263f;

  private PlainSine() {}

  /** The sine of a phase in {@linkplain Sines#fixed fixed point}. */
  static float of(int phase) {
    float x = phase * 0x1p-31f;
    float square = x * x;
    return x * (C1 + square * (C3 + square * (C5 + square * (C7 + square * (C9 + square * C11)))));
  }

  /** Adds a sine, described as in {@link Sines}, to the start of {@code out}. */
  static void add(
      float[] out, int length, double phase, double step, double bend, float level, float slope) {
    // 48 bits after the point, since the bend's rounding grows with the square of the length.
    long at = (long) ((phase - Math.rint(phase)) * 0x1p48);
    long stride = (long) ((step + 0.5 * bend) * 0x1p48);
    long change = (long) (bend * 0x1p48);
    for (int i = 0; i < length; i++) {
      out[i] += (level + slope * i) * of((int) (at >> 16));
      at += stride;
      stride += change;
    }
  }
}
