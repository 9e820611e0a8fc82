package cellophone.dsp;

import java.util.stream.IntStream;

/**
 * Functions that give the same bits on every machine and allocate nothing. {@code Math} may differ
 * between machines, and {@code StrictMath.pow} and {@code StrictMath.sin} allocate.
 */
public final class ExactMath {
  public static final double LOG2_10 = 3.321928094887362;
  private static final double LN_2 = 0.6931471805599453;

  private static final double[] ODD_INVERSES =
      IntStream.range(0, 10).mapToDouble(i -> 1.0 / (19 - 2 * i)).toArray();

  private ExactMath() {}

  /** Two to the power of x, exact where x is whole. */
  public static double exp2(double x) {
    double whole = Math.rint(x);
    return Math.scalb(StrictMath.exp((x - whole) * LN_2), (int) whole);
  }

  /** The frequency of a MIDI pitch. */
  public static double midiToHertz(double pitch) {
    return 440 * exp2((pitch - 69) / 12);
  }

  /**
   * Linear interpolation of a table at a fractional index, which is clamped to the table's ends.
   */
  public static double interpolate(double[] points, double index) {
    if (!(index > 0) || index >= points.length - 1) {
      return points[index > 0 ? points.length - 1 : 0];
    }
    int before = (int) index;
    return points[before] + (points[before + 1] - points[before]) * (index - before);
  }

  /** The logarithm to base two of a positive number, to about 1e-15. */
  public static double log2(double x) {
    int exponent = Math.getExponent(x * Math.sqrt(2));
    double reduced = Math.scalb(x, -exponent);
    double ratio = (reduced - 1) / (reduced + 1);
    double square = ratio * ratio;
    double series = 0;
    for (double inverse : ODD_INVERSES) {
      series = series * square + inverse;
    }
    return exponent + 2 * ratio * series / LN_2;
  }

  /** The sine of an angle in turns (1 is a full cycle), to about 1e-15. */
  public static double sinTurns(double turns) {
    double reduced = turns - Math.rint(turns);
    double x =
        2 * Math.PI * (Math.abs(reduced) > 0.25 ? Math.copySign(0.5, reduced) - reduced : reduced);
    double series = 1;
    for (int k = 20; k > 0; k -= 2) {
      series = 1 - series * x * x / (k * (k + 1));
    }
    return Math.max(-1, Math.min(1, x * series));
  }
}
