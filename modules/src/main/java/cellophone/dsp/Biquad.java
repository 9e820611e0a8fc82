package cellophone.dsp;

/**
 * A fixed filter of the first or second order. Each design clears it. Frequencies are in turns a
 * sample, and gains are linear.
 */
final class Biquad {
  private static final double SILENCE = 1e-20;

  private double b0;
  private double b1;
  private double b2;
  private double a1;
  private double a2;
  private double first;
  private double second;

  /** Delays low frequencies by so many samples, which should be about 1. */
  void allPass(double samples) {
    set(1 - samples, 1 + samples, 0, 1 + samples, 1 - samples, 0);
  }

  /** A first-order high shelf with its pole at that frequency. */
  void shelf(double turns, double gain) {
    shelfAt(Math.tan(Math.PI * turns), gain);
  }

  /** A first-order high shelf with the middle of its slope at that frequency. */
  void centredShelf(double turns, double gain) {
    shelfAt(Math.tan(Math.PI * turns) * Math.sqrt(gain), gain);
  }

  private void shelfAt(double pole, double gain) {
    set(pole + gain, pole - gain, 0, pole + 1, pole - 1, 0);
  }

  /** Raises or lowers a band, with a Q of 1. */
  void bell(double turns, double gain) {
    double k = Math.tan(Math.PI * turns);
    double root = Math.sqrt(gain);
    double outer = k * k + 1;
    double middle = 2 * (k * k - 1);
    set(outer + k * root, middle, outer - k * root, outer + k / root, middle, outer - k / root);
  }

  private void set(double n0, double n1, double n2, double d0, double d1, double d2) {
    b0 = n0 / d0;
    b1 = n1 / d0;
    b2 = n2 / d0;
    a1 = d1 / d0;
    a2 = d2 / d0;
    first = 0;
    second = 0;
  }

  void apply(float[] samples, int length) {
    double s1 = first;
    double s2 = second;
    for (int i = 0; i < length; i++) {
      double x = samples[i];
      double y = b0 * x + s1;
      s1 = b1 * x + s2 - a1 * y;
      s2 = b2 * x - a2 * y;
      samples[i] = (float) y;
    }
    boolean silent = Math.abs(s1) + Math.abs(s2) < SILENCE;
    first = silent ? 0 : s1;
    second = silent ? 0 : s2;
  }
}
