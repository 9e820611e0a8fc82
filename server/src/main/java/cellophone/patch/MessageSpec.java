package cellophone.patch;

import static java.util.stream.Collectors.joining;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A message written in a patch, such as {@code /cells/rate/ramp 12 30}.
 *
 * @param arguments each a String, a Number or a {@link Computed}. The piece's own messages keep
 *     their words as strings, since the parameter gives them their type
 * @param to the program that it is for; null for the piece itself
 */
public record MessageSpec(String address, List<Object> arguments, @Nullable Endpoint to) {
  /**
   * The address that recalls a scene. It takes the name, and optionally the seconds to morph over.
   */
  public static final String SCENE = "/server/scene";

  public static final NumberType TIME = new NumberType(Range.linear(0, 1e8), Unit.SECONDS);

  /** With a leading zero it stays text, since {@code 007} may be a name. */
  private static final Pattern INTEGER = Pattern.compile("[-+]?(0|[1-9]\\d{0,17})");

  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?(\\d+\\.\\d*|\\.\\d+|\\d+(?=[eE]))([eE][-+]?\\d{1,2})?");

  /**
   * An argument in braces, whose value is known when its rule fires.
   *
   * @param index its place among the values of a {@link Firing}
   */
  record Computed(int index, String written) {
    @Override
    public String toString() {
      return written;
    }
  }

  /** An Integer, a Long or a Double if the word is a plain number, and otherwise the word. */
  public static Object typed(String word) {
    if (INTEGER.matcher(word).matches()) {
      long value = Long.parseLong(word);
      return value == (int) value ? (Object) (int) value : (Object) value;
    }
    return DECIMAL.matcher(word).matches() ? (Object) Double.parseDouble(word) : word;
  }

  /** Whether it is for the piece itself. */
  public boolean isOwn() {
    return to == null;
  }

  /** A copy with a number in place of each {@link Computed}. */
  MessageSpec withValues(List<Double> values) {
    List<Object> filled = new ArrayList<>(arguments);
    filled.replaceAll(
        each -> each instanceof Computed computed ? values.get(computed.index) : each);
    return new MessageSpec(address, filled, to);
  }

  @Override
  public String toString() {
    return Stream.concat(Stream.of(address), arguments.stream())
            .map(String::valueOf)
            .collect(joining(" "))
        + (to == null ? "" : " to " + to);
  }
}
