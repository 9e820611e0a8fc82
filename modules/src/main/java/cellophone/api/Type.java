package cellophone.api;

import java.util.List;
import java.util.Map;

/**
 * How a parameter's value is read, written back and described. {@link Types} has the usual ones.
 */
public interface Type<T> {
  T read(Literal literal) throws BadValue;

  /** The value as a Long, Double, Boolean or String, or a List or Map of those, that reads back. */
  Object write(T value);

  /** What it takes, to follow "expected" and to stand in the reference. */
  String expects();

  /** The words of a choice, in order; empty for any other type. */
  default List<String> options() {
    return schema().get("enum") instanceof List<?> words
            && words.stream().allMatch(String.class::isInstance)
        ? words.stream().map(word -> Names.canonical((String) word)).distinct().toList()
        : List.of();
  }

  /** The part of a live value that shapes the module. Where that changes, the module is rebuilt. */
  default Object shaping(T value) {
    return "";
  }

  /** Its JSON Schema. */
  Map<String, Object> schema();
}
