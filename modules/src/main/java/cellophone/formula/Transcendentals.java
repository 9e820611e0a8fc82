package cellophone.formula;

/**
 * Powers, sines and cosines to about one unit in the last place, from plain arithmetic alone. Those
 * of {@code Math} differ between machines, and those of {@code StrictMath} allocate.
 *
 * <p>A name that ends in {@code Low} is what rounding has left out of the value of the same name.
 */
final class Transcendentals {
  static final double LN_2 = 0.6931471805599453;
  private static final double LN_2_LOW = 2.3190468138462996e-17;
  private static final double HALF_PI = Math.PI / 2;
  private static final double HALF_PI_LOW = 6.123233995736766e-17;
  private static final double TWO_THIRDS_LOW = 3.700743415417188e-17;

  /** The inverses of the factorials, from 0 on. */
  private static final double[] INVERSE_FACTORIALS = inverseFactorials(20);

  private Transcendentals() {}

  /** A result that a double can hold, such as that of {@code 10^3} or {@code 81^0.25}, is exact. */
  static double pow(double x, double y) {
    if (y == 0 || y == 2) {
      return y == 0 ? 1 : x * x;
    } else if (x == 0 || !Double.isFinite(x) || !Double.isFinite(y)) {
      return Math.pow(x, y); // The language defines these cases exactly.
    } else if (x < 0) {
      return y != Math.rint(y) ? Double.NaN : y % 2 == 0 ? pow(-x, y) : -pow(-x, y);
    }
    int exponent = Math.getExponent(x < 1 ? x * 0x1p54 * Math.sqrt(2) : x / Math.sqrt(2));
    exponent += x < 1 ? -54 : 1;
    double mantissa = Math.scalb(x, -exponent);

    // log(mantissa) = 2s + 2s³/3 + 2s⁵/5 + ..., where s = (mantissa - 1) / (mantissa + 1).
    double above = mantissa + 1;
    double s = (mantissa - 1) / above;
    double sLow =
        (mantissa - 1 - s * above - productError(s, above) - s * sumError(mantissa, 1)) / above;
    double square = s * s;
    double cube = square * s;
    double cubeLow = productError(square, s) + productError(s, s) * s + 3 * square * sLow;
    double series = 0;
    for (int k = 27; k >= 5; k -= 2) {
      series = series * square + 2.0 / k;
    }
    double third = cube * (2.0 / 3);
    double thirdLow = productError(cube, 2.0 / 3) + cube * TWO_THIRDS_LOW + cubeLow * (2.0 / 3);
    double whole = exponent * LN_2;
    double part = 2 * s + third;
    double log = whole + part;
    double logLow =
        sumError(whole, part)
            + sumError(2 * s, third)
            + productError(exponent, LN_2)
            + exponent * LN_2_LOW
            + 2 * sLow
            + thirdLow
            + cube * square * series;
    double power = y * log;
    if (log == 0 || Math.abs(power) > 800) {
      return log == 0 ? 1 : power > 0 ? Double.POSITIVE_INFINITY : 0;
    }
    return exp(power, productError(y, log) + y * logLow);
  }

  /** Two to that power, with less work than {@link #pow}. */
  static double exp2(double y) {
    return Math.abs(y) < 1100 ? exp(y * LN_2, productError(y, LN_2) + y * LN_2_LOW) : pow(2, y);
  }

  private static double exp(double x, double xLow) {
    double octaves = Math.rint((x + xLow) / LN_2);
    double coarse = x - octaves * LN_2;
    double fine = xLow - productError(octaves, LN_2) - octaves * LN_2_LOW;
    double r = coarse + fine;
    double series = 0;
    for (int k = 15; k >= 2; k--) {
      series = series * r + INVERSE_FACTORIALS[k];
    }
    double rest = sumError(1, r) + sumError(coarse, fine) * (1 + r) + r * r * series;
    return Math.scalb((1 + r) + rest, (int) octaves);
  }

  static double sin(double x) {
    return sin(x, 0);
  }

  static double cos(double x) {
    return sin(x, 1);
  }

  /** The sine of an angle plus that many quarter turns. */
  private static double sin(double angle, int shift) {
    // Doubles this large are radians apart, so their phase has no meaning.
    double x = Math.abs(angle) < 0x1p50 ? angle : angle % (2 * Math.PI);
    double quarters = Math.rint(x / HALF_PI);
    double r = x - quarters * HALF_PI - productError(quarters, HALF_PI) - quarters * HALF_PI_LOW;
    long quadrant = (long) quarters + shift;
    boolean cosine = (quadrant & 1) != 0;
    double series = 0;
    for (int k = cosine ? 18 : 19; k >= 2; k -= 2) {
      series = (INVERSE_FACTORIALS[k] - series) * (r * r);
    }
    double value = cosine ? 1 - series : r - r * series;
    return (quadrant & 2) == 0 ? value : -value;
  }

  /** What {@code a + b} loses in rounding (Knuth). */
  private static double sumError(double a, double b) {
    double sum = a + b;
    double fromB = sum - a;
    return (a - (sum - fromB)) + (b - fromB);
  }

  /** What {@code a * b} loses in rounding (Dekker). {@code Math.fma} allocates on older CPUs. */
  private static double productError(double a, double b) {
    double aHigh = upperHalf(a);
    double bHigh = upperHalf(b);
    double aRest = a - aHigh;
    double bRest = b - bHigh;
    return aHigh * bHigh - a * b + aHigh * bRest + aRest * bHigh + aRest * bRest;
  }

  private static double upperHalf(double x) {
    double spread = x * (0x1p27 + 1);
    return spread - (spread - x);
  }

  private static double[] inverseFactorials(int count) {
    double[] inverses = new double[count];
    double factorial = 1;
    for (int k = 0; k < count; k++) {
      factorial *= Math.max(1, k);
      inverses[k] = 1 / factorial;
    }
    return inverses;
  }
}
