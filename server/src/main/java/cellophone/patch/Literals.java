package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.Types;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds and searches {@link Literal}s, and converts them to and from plain strings, lists and
 * maps.
 */
public final class Literals {
  private Literals() {}

  public static Literal.Fields emptyFields(Place place) {
    return new Literal.Fields(Map.of(), place);
  }

  /** A copy with the value at that path of keys. */
  static Literal.Fields set(Literal.Fields fields, List<String> path, Literal value) {
    String key = path.get(0);
    if (path.size() == 1) {
      return fields.with(key, value);
    }
    Literal.Fields inner =
        fields.get(key) instanceof Literal.Fields found ? found : emptyFields(value.place());
    return fields.with(key, set(inner, path.subList(1, path.size()), value));
  }

  /** The items of a key that may be absent or blank, and then has none. */
  static List<Literal> itemsOrNone(@Nullable Literal literal) {
    return literal == null || isBlank(literal) ? List.of() : literal.items();
  }

  /** Whether it is a key's missing value, as in {@code {key: }}. */
  static boolean isBlank(Literal literal) {
    return literal instanceof Literal.Text text && text.value().isBlank();
  }

  /** What it says if it is a word such as {@code on}; empty for a number or anything else. */
  static Optional<Boolean> switchIn(Literal literal) {
    try {
      return literal instanceof Literal.Text text
              && text.value().strip().chars().allMatch(Character::isLetter)
          ? Optional.of(Types.SWITCH.read(literal))
          : Optional.empty();
    } catch (BadValue anotherWord) {
      return Optional.empty();
    }
  }

  /** The literal and all that are inside it. */
  static Stream<Literal> all(Literal literal) {
    Stream<Literal> inside =
        literal instanceof Literal.Fields fields
            ? fields.values().values().stream().map(Literal.Field::value)
            : literal instanceof Literal.Items items ? items.values().stream() : Stream.empty();
    return Stream.concat(Stream.of(literal), inside.flatMap(Literals::all));
  }

  /** How many literals {@link #all} gives. */
  static long size(Literal literal) {
    long size = 1;
    if (literal instanceof Literal.Items items) {
      for (Literal item : items.values()) {
        size += size(item);
      }
    } else if (literal instanceof Literal.Fields fields) {
      for (Literal.Field field : fields.values().values()) {
        size += size(field.value());
      }
    }
    return size;
  }

  /**
   * Drops the places, so the result equals that of the same text on another line. Null becomes an
   * empty string.
   */
  public static Object toPlain(@Nullable Literal literal) {
    if (literal instanceof Literal.Fields fields) {
      Map<String, Object> map = new LinkedHashMap<>();
      fields
          .values()
          .values()
          .forEach(field -> map.put(field.key().value(), toPlain(field.value())));
      return map;
    } else if (literal instanceof Literal.Items items) {
      return items.values().stream().map(Literals::toPlain).toList();
    }
    return literal instanceof Literal.Text text ? text.value() : "";
  }

  /** The inverse of {@link #toPlain}. It also takes what a {@link Type} has written. */
  public static Literal fromPlain(@Nullable Object plain, Place place) {
    if (plain instanceof Map<?, ?> map) {
      Literal.Fields fields = emptyFields(place);
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        fields = fields.with(String.valueOf(entry.getKey()), fromPlain(entry.getValue(), place));
      }
      return fields;
    } else if (plain instanceof List<?> list) {
      return new Literal.Items(list.stream().map(each -> fromPlain(each, place)).toList(), place);
    }
    return new Literal.Text(plain == null ? "" : plain.toString(), place);
  }
}
