package cellophone.api;

import cellophone.api.internal.Formula;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The usual types of parameter. */
public final class Types {
  /** The {@link Type#read} method of a type that {@link #of} makes. */
  @FunctionalInterface
  public interface Reading<T> {
    T read(Literal literal) throws BadValue;
  }

  private static final Set<String> YES = Set.of("on", "true", "yes");
  private static final Set<String> NO = Set.of("off", "false", "no");

  /** {@code on} or {@code off}, in any of the usual spellings. */
  public static final Type<Boolean> SWITCH =
      of(
          "on or off",
          anyOf(
              Map.of("enum", List.of(true, false, "on", "off", "yes", "no", 1, 0)),
              Map.of("type", "string", "pattern", "^=")),
          Types::readSwitch,
          on -> on);

  private Types() {}

  /** Makes a type from its methods; see {@link Type} for each. */
  public static <T> Type<T> of(
      String expects, Map<String, Object> schema, Reading<T> reading, Function<T, Object> writing) {
    return new Type<>() {
      @Override
      public T read(Literal literal) throws BadValue {
        return reading.read(literal);
      }

      @Override
      public Object write(T value) {
        return writing.apply(value);
      }

      @Override
      public String expects() {
        return expects;
      }

      @Override
      public Map<String, Object> schema() {
        return schema;
      }
    };
  }

  /** A type that also rejects values that fail the test, with the message {@code why}. */
  public static <T> Type<T> checked(Type<T> type, Predicate<T> test, String why) {
    return of(
        type.expects(),
        type.schema(),
        literal -> {
          T value = type.read(literal);
          if (!test.test(value)) {
            throw new BadValue(why, literal);
          }
          return value;
        },
        type::write);
  }

  /** Any text. */
  public static Type<String> text(String expects) {
    return of(expects, Map.of("type", "string"), literal -> literal.text(expects), text -> text);
  }

  /** A whole number, for sizes and counts. */
  public static Type<Integer> whole(int min, int max) {
    NumberType number = new NumberType(Range.whole(min, max), Unit.NONE);
    return of(
        number.expects(),
        number.schema(),
        literal -> number.read(literal).intValue(),
        Integer::longValue);
  }

  /** One constant of an enum, written in lower case with hyphens. */
  public static <E extends Enum<E>> Type<E> choice(Class<E> options) {
    Map<String, E> byName = new LinkedHashMap<>();
    for (E option : options.getEnumConstants()) {
      byName.put(Names.canonical(option.name()), option);
    }
    String expects = "one of " + String.join(", ", byName.keySet());
    List<String> spellings =
        byName.keySet().stream()
            .flatMap(n -> Stream.of(n, n.replace('-', '_')))
            .distinct()
            .toList();
    return of(
        expects,
        Map.of("enum", spellings),
        literal -> {
          String text = literal.text(expects);
          E option = byName.get(Names.canonical(text));
          if (option == null) {
            String hint =
                Names.nearest(text, byName.keySet())
                    .map(n -> "; did you mean '" + n + "'?")
                    .orElse("");
            throw new BadValue(BadValue.expected(expects, literal).why() + hint, literal);
          }
          return option;
        },
        option -> Names.canonical(option.name()));
  }

  /** A list of {@code min} to {@code max} items. A single value counts as a list of one. */
  public static <T> Type<List<T>> list(Type<T> item, int min, int max) {
    String length = min == max ? "" + min : max == Integer.MAX_VALUE ? "" : min + " to " + max;
    return of(
        "a list, each " + item.expects(),
        anyOf(item.schema(), listSchema(item.schema())),
        literal -> {
          List<Literal> items = literal.items();
          if (items.size() < min || items.size() > max) {
            String wanted = length.isEmpty() ? "at least " + min : length;
            throw new BadValue(
                "expected a list of " + wanted + " items, but found " + items.size(), literal);
          }
          List<T> values = new ArrayList<>();
          for (Literal each : items) {
            values.add(item.read(each));
          }
          return List.copyOf(values);
        },
        values -> values.stream().map(item::write).toList());
  }

  /** A list of {@code min} to {@code max} numbers, as an array that must not be modified. */
  public static Type<double[]> numbers(Range range, Unit unit, int min, int max) {
    Type<List<Double>> list = list(new NumberType(range, unit), min, max);
    return of(
        list.expects(),
        list.schema(),
        literal -> list.read(literal).stream().mapToDouble(Double::doubleValue).toArray(),
        values -> list.write(Arrays.stream(values).boxed().toList()));
  }

  /** A schema that accepts what either of the two accepts. */
  public static Map<String, Object> anyOf(Map<String, Object> one, Map<String, Object> other) {
    return Map.of("anyOf", List.of(one, other));
  }

  public static Map<String, Object> listSchema(Map<String, Object> item) {
    return Map.of("type", "array", "items", item);
  }

  private static Boolean readSwitch(Literal literal) throws BadValue {
    String word = Names.canonical(literal.text("on or off"));
    if (YES.contains(word) || NO.contains(word)) {
      return YES.contains(word);
    }
    try {
      return new NumberType(Range.whole(0, 1), Unit.NONE).read(literal) != 0;
    } catch (BadValue notANumber) {
      throw Formula.isSetting(literal) ? notANumber : BadValue.expected("on or off", literal);
    }
  }
}
