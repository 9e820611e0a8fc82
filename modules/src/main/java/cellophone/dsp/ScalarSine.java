package cellophone.dsp;

/** One gliding sine, from a polynomial. {@link VectorSine} is the vector version. */
final class ScalarSine {
  /** A quarter turn in fixed point. The absolute value of a phase plus this is a triangle wave. */
  static final int QUARTER = 1 << 30;

  // The minimax odd polynomial for sin(pi x) on -0.5..0.5; its error is under -124 dB.
  static final float C1 = 3.141582f;
  static final float C3 = -5.167143f;
  static final float C5 = 2.541898f;
  static final float C7 = -0.55463374f;

  private ScalarSine() {}

  /** The sine of a phase in {@linkplain SineState#toFixed fixed point}. */
  static float of(int phase) {
    return ofArgument(argument(phase));
  }

  /** What {@link #ofAll} takes for that phase. */
  static float argument(int phase) {
    return (float) (phase + QUARTER);
  }

  /** Turns each {@link #argument} into its sine, in a loop that Java vectorises. */
  static void ofAll(float[] arguments, int count) {
    for (int i = 0; i < count; i++) {
      arguments[i] = ofArgument(arguments[i]);
    }
  }

  private static float ofArgument(float argument) {
    float x = Math.abs(argument) * 0x1p-31f - 0.5f;
    float square = x * x;
    return x * (C1 + square * (C3 + square * (C5 + square * C7)));
  }

  /** Adds a sine, described as in {@link SineState}, to the start of {@code out}. */
  static void add(
      float[] out,
      int length,
      double phase,
      double increment,
      double incrementSlope,
      float level,
      float levelSlope) {
    // 48 fraction bits, since the error from rounding the slope grows with the square of the
    // length.
    long fixedPhase = (long) ((phase - Math.rint(phase)) * 0x1p48);
    long fixedIncrement = (long) ((increment + 0.5 * incrementSlope) * 0x1p48);
    long fixedSlope = (long) (incrementSlope * 0x1p48);
    for (int i = 0; i < length; i++) {
      out[i] += (level + levelSlope * i) * of((int) (fixedPhase >> 16));
      fixedPhase += fixedIncrement;
      fixedIncrement += fixedSlope;
    }
  }
}
