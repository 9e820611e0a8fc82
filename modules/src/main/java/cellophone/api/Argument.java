package cellophone.api;

import java.util.OptionalDouble;

/**
 * One number that an action takes.
 *
 * @param position whether the action's {@code /norm} form takes it as 0..1
 * @param fallback its value where a message leaves it out; empty if it is required
 */
public record Argument(String name, Range range, boolean position, OptionalDouble fallback) {
  public static Argument position(String name, Range range) {
    return new Argument(name, range, true, OptionalDouble.empty());
  }

  public static Argument required(String name, Range range) {
    return new Argument(name, range, false, OptionalDouble.empty());
  }

  public static Argument optional(String name, Range range, double fallback) {
    return new Argument(name, range, false, OptionalDouble.of(fallback));
  }
}
