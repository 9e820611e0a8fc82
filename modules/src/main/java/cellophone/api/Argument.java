package cellophone.api;

import java.util.OptionalDouble;

/**
 * One number that an action takes.
 *
 * @param position whether the action's {@code /norm} form takes it as 0..1
 * @param fallback its value where a message leaves it out; empty if it is required
 * @param repeats whether it is the last, and any number more of it may follow
 */
public record Argument(
    String name, Range range, boolean position, OptionalDouble fallback, boolean repeats) {
  public static Argument repeated(String name, Range range) {
    return new Argument(name, range, false, OptionalDouble.empty(), true);
  }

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
