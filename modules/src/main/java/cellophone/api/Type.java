package cellophone.api;

import java.util.List;
import java.util.Map;

/**
 * How a parameter's value is read, written back and described. {@link Types} has the usual ones.
 */
public interface Type<T> {
  T read(Literal literal) throws BadValue;

  /**
   * Converts the value to a Long, Double, Boolean or String, or a List or Map of those, that {@link
   * #read} accepts again.
   */
  Object write(T value);

  /**
   * Describes the valid values, in words that can follow "expected" in an error message. The
   * reference shows it too.
   */
  String expects();

  /** The options of a choice, in order; empty for any other type. */
  default List<String> options() {
    return schema().get("enum") instanceof List<?> words
            && words.stream().allMatch(String.class::isInstance)
        ? words.stream().map(word -> Names.canonical((String) word)).distinct().toList()
        : List.of();
  }

  /**
   * The part of a live value that determines how the module is built. If that part changes, the
   * module is rebuilt.
   */
  default Object shaping(T value) {
    return "";
  }

  /** The JSON Schema of the valid values. */
  Map<String, Object> schema();
}
