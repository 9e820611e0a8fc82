package cellophone.measures;

/** The two filters of ITU-R BS.1770 for one channel: a shelf for the head, and a high-pass. */
final class KWeighting {
  // The analogue prototypes, which give the standard's coefficients at 48 kHz.
  private static final double SHELF_HERTZ = 1681.974450955533;
  private static final double SHELF_Q = 0.7071752369554196;
  private static final double SHELF_TOP = 1.5848647011308556;
  private static final double SHELF_MIDDLE = 1.2587209302325617;
  private static final double HIGH_PASS_HERTZ = 38.13547087602444;
  private static final double HIGH_PASS_Q = 0.5003270373238773;

  /** Anything smaller is made 0, long before it could become subnormal and slow. */
  private static final double SILENCE = 1e-20;

  private final double b0;
  private final double b1;
  private final double b2;
  private final double a1;
  private final double a2;
  private final double highA1;
  private final double highA2;
  private final double[] state = new double[4];

  KWeighting(int rate) {
    double k = StrictMath.tan(Math.PI * SHELF_HERTZ / rate);
    double a0 = 1 + k / SHELF_Q + k * k;
    b0 = (SHELF_TOP + SHELF_MIDDLE * k / SHELF_Q + k * k) / a0;
    b1 = 2 * (k * k - SHELF_TOP) / a0;
    b2 = (SHELF_TOP - SHELF_MIDDLE * k / SHELF_Q + k * k) / a0;
    a1 = 2 * (k * k - 1) / a0;
    a2 = (1 - k / SHELF_Q + k * k) / a0;
    k = StrictMath.tan(Math.PI * HIGH_PASS_HERTZ / rate);
    a0 = 1 + k / HIGH_PASS_Q + k * k;
    highA1 = 2 * (k * k - 1) / a0;
    highA2 = (1 - k / HIGH_PASS_Q + k * k) / a0;
  }

  /** Filters the next samples, and returns the sum of their squares. */
  double energy(float[] samples, int from, int to) {
    double w1 = state[0];
    double w2 = state[1];
    double v1 = state[2];
    double v2 = state[3];
    double sum = 0;
    // The newest state comes last in each sum, which keeps the chain of dependence short.
    for (int i = from; i < to; i++) {
      double w = samples[i] - a2 * w2 - a1 * w1;
      double v = b0 * w + b1 * w1 + b2 * w2 - highA2 * v2 - highA1 * v1;
      double y = v - v1 - v1 + v2;
      sum += y * y;
      w2 = w1;
      w1 = w;
      v2 = v1;
      v1 = v;
    }
    state[0] = flushed(w1);
    state[1] = flushed(w2);
    state[2] = flushed(v1);
    state[3] = flushed(v2);
    return sum;
  }

  private static double flushed(double value) {
    return Math.abs(value) < SILENCE ? 0 : value;
  }
}
