package cellophone.api;

import java.util.OptionalDouble;

/**
 * One numeric argument of an {@linkplain Setup#action action}.
 *
 * @param position whether the action's {@code /norm} address takes it as 0..1 of its range
 * @param fallback its value if a message leaves it out; empty if it is required
 * @param repeats whether a message may give any number of it; only the last argument can repeat
 */
public record Argument(
    String name, Range range, boolean position, OptionalDouble fallback, boolean repeats) {
  /** A last argument that may be given any number of times. */
  public static Argument repeated(String name, Range range) {
    return new Argument(name, range, false, OptionalDouble.empty(), true);
  }

  /** A required coordinate, which the action's {@code /norm} address takes as 0..1. */
  public static Argument position(String name, Range range) {
    return new Argument(name, range, true, OptionalDouble.empty(), false);
  }

  public static Argument required(String name, Range range) {
    return new Argument(name, range, false, OptionalDouble.empty(), false);
  }

  public static Argument optional(String name, Range range, double fallback) {
    return new Argument(name, range, false, OptionalDouble.of(fallback), false);
  }
}
