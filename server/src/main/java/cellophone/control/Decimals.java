package cellophone.control;

import java.util.stream.DoubleStream;

/** Widens OSC's 32-bit floats to the decimals that their senders typed. */
final class Decimals {
  /** Every power of ten up to this one is exact as a double. */
  private static final int MAX_EXPONENT = 22;

  private static final double[] POWERS_OF_TEN =
      DoubleStream.iterate(1, power -> 10 * power).limit(MAX_EXPONENT + 1).toArray();

  private Decimals() {}

  /**
   * Returns the decimal of fewest digits that rounds to the float, so that 0.7f becomes 0.7 and not
   * 0.699999988. Whole numbers, and those too small to scale exactly, are kept as they are. The
   * result is the same on every JVM, which that of {@code Float.toString} is not.
   */
  static double widen(float value) {
    if (!Float.isFinite(value) || value == Math.rint(value)) {
      return value;
    }
    int leading = (int) Math.floor(StrictMath.log10(Math.abs(value)));
    // A decimal of up to six digits always survives the trip through a float, and nine always
    // suffice.
    for (int digits = 6; digits <= 9 && digits - 1 - leading <= MAX_EXPONENT; digits++) {
      double scale = POWERS_OF_TEN[Math.max(0, digits - 1 - leading)];
      double decimal = Math.rint(value * scale) / scale;
      if ((float) decimal == value) {
        return decimal;
      }
    }
    return value;
  }
}
