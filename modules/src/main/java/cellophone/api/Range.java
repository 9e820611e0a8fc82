package cellophone.api;

/**
 * The values that a number may take, and the part of them that a fader covers.
 *
 * @param min the lowest allowed value
 * @param max the highest allowed value
 * @param low the bottom of a fader
 * @param high the top of a fader
 * @param whole whether only whole numbers are allowed
 */
public record Range(double min, double max, double low, double high, Curve curve, boolean whole) {
  /** How a fader's position maps to a value. */
  public enum Curve {
    LINEAR,
    /** Equal ratios, for frequencies, rates and times. Both ends must be above 0. */
    LOG,
    /** Fine near the top and coarse near the bottom, like the decibels on a mixer's fader. */
    FADER;

    /** The value a fraction {@code u} of the way from {@code from} to {@code to}. */
    public double between(double from, double to, double u) {
      if (u == 1) {
        return to;
      }
      return switch (this) {
        case LINEAR -> from + (to - from) * u;
        case LOG -> from * StrictMath.exp(u * StrictMath.log(to / from));
        case FADER -> from + (to - from) * Math.sqrt(u);
      };
    }

    /** The inverse of {@link #between}. */
    public double fraction(double from, double to, double value) {
      double straight = (value - from) / (to - from);
      return switch (this) {
        case LINEAR -> straight;
        case LOG -> StrictMath.log(value / from) / StrictMath.log(to / from);
        case FADER -> straight * straight;
      };
    }
  }

  /** A gain in decibels. Its minimum means silence. */
  public static final Range GAIN = new Range(-96, 24, -96, 12, Curve.FADER, false);

  /** From 0 to 1. */
  public static final Range SHARE = linear(0, 1);

  /** Any number that a parameter could sensibly be. */
  public static final Range ANY = linear(0, 1).allowing(-1e12, 1e12);

  public static Range linear(double low, double high) {
    return new Range(low, high, low, high, Curve.LINEAR, false);
  }

  public static Range log(double low, double high) {
    return new Range(low, high, low, high, Curve.LOG, false);
  }

  public static Range whole(long low, long high) {
    return new Range((double) low, (double) high, (double) low, (double) high, Curve.LINEAR, true);
  }

  /** A copy with the same fader, but other limits for values that are typed or sent. */
  public Range allowing(double min, double max) {
    return new Range(min, max, low, high, curve, whole);
  }

  /** The nearest allowed value. */
  public double clamp(double value) {
    return Math.max(min, Math.min(max, whole ? Math.floor(value + 0.5) : value));
  }

  /** The value for a fader at {@code u}, from 0 to 1. */
  public double fromFader(double u) {
    return clamp(curve.between(low, high, Math.max(0, Math.min(1, u))));
  }

  /** The value at that share of a ramp, which moves along the fader's curve. */
  public double ramp(double from, double to, double share) {
    if (curve == Curve.FADER) {
      double first = curve.fraction(low, high, from);
      double last = curve.fraction(low, high, to);
      return curve.between(low, high, first + (last - first) * share);
    }
    return (from > 0 && to > 0 ? curve : Curve.LINEAR).between(from, to, share);
  }

  /** The fader's position for that value, from 0 to 1. */
  public double toFader(double value) {
    return low == high ? 0 : curve.fraction(low, high, Math.max(low, Math.min(high, value)));
  }
}
