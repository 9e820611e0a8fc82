package cellophone.patch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import cellophone.api.Type;
import cellophone.api.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one mapping of a patch. Reading a key also declares it, so the same calls yield the valid
 * keys, the canonical form and the schema.
 */
final class Section {
  private Literal.Fields fields;
  private final List<Mistake> mistakes;
  private final Map<String, Object> schemas = new LinkedHashMap<>();
  private final Map<String, Object> written = new LinkedHashMap<>();
  private final List<String> required = new ArrayList<>();

  Section(Literal literal, List<Mistake> mistakes) {
    this.mistakes = mistakes;
    if (literal instanceof Literal.Fields mapping) {
      fields = mapping;
    } else {
      fields = Literals.emptyFields(literal.place());
      if (!Literals.isBlank(literal)) {
        refuse(BadValue.expected("keys with values, such as {key: value}", literal));
      }
    }
  }

  /** One without keys, from which a reader gets its defaults. */
  static Section blank() {
    return new Section(Literals.emptyFields(Place.MESSAGE), new ArrayList<>());
  }

  /** The schema of the keys that the reader declares. */
  static Map<String, Object> schemaOf(Function<Section, ?> reader) {
    Section blank = blank();
    Object unused = reader.apply(blank);
    return blank.schema();
  }

  Literal.Fields fields() {
    return fields;
  }

  /** Adds items to a list that is yet to be read, as if they were written at its end. */
  void append(String key, List<Literal> more) {
    if (!more.isEmpty()) {
      Literal written = fields.get(key);
      Stream<Literal> own = written == null ? Stream.empty() : written.items().stream();
      fields =
          fields.with(
              key, new Literal.Items(Stream.concat(own, more.stream()).toList(), place(key)));
    }
  }

  /** Declares a key, and leaves the reading of it to the caller. */
  @Nullable Literal raw(String key, Map<String, Object> schema, String help) {
    Map<String, Object> described = new TreeMap<>(schema);
    described.put("description", help);
    if (schemas.put(key, described) != null) {
      throw new IllegalArgumentException("'" + key + "' is declared twice");
    }
    return fields.get(key);
  }

  /** Replaces the schema of a key that may also be written in another form. */
  void widen(String key, Map<String, Object> schema) {
    Map<String, Object> described = new TreeMap<>(schema);
    described.put(
        "description",
        requireNonNull(((Map<?, ?>) requireNonNull(schemas.get(key))).get("description")));
    schemas.put(key, described);
  }

  /** Returns null if the key is absent or its value is invalid. */
  <T> @Nullable T optional(String key, Type<T> type, String help) {
    Literal literal = raw(key, type.schema(), help);
    T value = literal == null ? null : read(type::read, literal);
    if (value != null) {
      written.put(key, type.write(value));
    }
    return value;
  }

  <T> T get(String key, Type<T> type, T fallback, String help) {
    T value = requireNonNullElse(optional(key, type, help), fallback);
    written.put(key, type.write(value));
    return value;
  }

  <T> @Nullable T require(String key, Type<T> type, String help) {
    required.add(key);
    if (fields.get(key) == null && !isMisspelt(key)) {
      refuse(key, "'" + key + "' is missing; it takes " + type.expects());
    }
    return optional(key, type, help);
  }

  /** Reads a key whose value is the name of something else in the patch. */
  <T> @Nullable T named(String key, Types.Reading<T> reading, String help) {
    Literal literal = fields.get(key);
    return optional(key, Types.text("a name"), help) == null || literal == null
        ? null
        : read(reading, literal);
  }

  void requireOneOf(String... keys) {
    if (Stream.of(keys).filter(key -> fields.get(key) != null).count() != 1) {
      refuse(keys[0], "expected just one of " + Stream.of(keys).collect(joining("', '", "'", "'")));
    }
  }

  /**
   * Whether an unknown key looks like a misspelling of this one. That is reported instead of the
   * missing key.
   */
  boolean isMisspelt(String key) {
    return fields.values().keySet().stream()
        .anyMatch(k -> !schemas.containsKey(k) && Names.nearest(k, List.of(key)).isPresent());
  }

  /** Reads a key that has its own syntax. It is printed as it was written. */
  <T> @Nullable T parsed(
      String key, Map<String, Object> schema, Types.Reading<T> reading, String help) {
    Literal literal = raw(key, schema, help);
    if (literal == null) {
      return null;
    }
    written.put(key, Literals.toPlain(literal));
    return read(reading, literal);
  }

  /**
   * Declares a key that was read before and has not changed, with its canonical form if it has one.
   */
  void keep(String key, @Nullable Object canonical) {
    schemas.put(key, Map.of());
    if (canonical != null) {
      written.put(key, canonical);
    }
  }

  /** A nested section that reports its mistakes to the same list. */
  Section inner(Literal literal) {
    return new Section(literal, mistakes);
  }

  /** Reads a nested mapping. If it is absent, the reader gets an empty one. */
  <T> T section(String key, String help, Function<Section, T> reader) {
    return readSection(
        key,
        requireNonNullElse(raw(key, schemaOf(reader), help), Literals.emptyFields(fields.place())),
        reader);
  }

  /** Reads a nested mapping that may be absent. The short key is as for {@link #sections}. */
  <T> Optional<T> optionalSection(
      String key, @Nullable String shortKey, String help, Function<Section, T> reader) {
    return Optional.ofNullable(raw(key, schemaOf(shortKey, reader), help))
        .map(literal -> readSection(key, expandShortForm(literal, shortKey), reader));
  }

  private <T> T readSection(String key, Literal literal, Function<Section, T> reader) {
    Section inner = inner(literal);
    T value = reader.apply(inner);
    inner.refuseUnknownKeys();
    written.put(key, inner.written);
    return value;
  }

  private static Map<String, Object> schemaOf(
      @Nullable String shortKey, Function<Section, ?> reader) {
    return shortKey == null
        ? schemaOf(reader)
        : Types.anyOf(Map.of("type", List.of("string", "integer", "array")), schemaOf(reader));
  }

  private static Literal expandShortForm(Literal literal, @Nullable String shortKey) {
    return shortKey == null || literal instanceof Literal.Fields
        ? literal
        : Literals.emptyFields(literal.place()).with(shortKey, literal);
  }

  /**
   * Reads a list of mappings, leaving out those for which the reader returns nothing.
   *
   * @param shortKey the key that a bare item is the value of; null if items must be mappings
   */
  <T> List<T> sections(
      String key, @Nullable String shortKey, String help, Function<Section, Optional<T>> reader) {
    Map<String, Object> item = schemaOf(shortKey, reader);
    Literal literal = raw(key, Types.anyOf(item, Types.listSchema(item)), help);
    List<T> values = new ArrayList<>();
    List<Object> all = new ArrayList<>();
    for (Literal each : literal == null ? List.<Literal>of() : literal.items()) {
      if (Literals.isBlank(each)) {
        continue;
      }
      Section inner = inner(expandShortForm(each, shortKey));
      reader.apply(inner).ifPresent(values::add);
      inner.refuseUnknownKeys();
      all.add(inner.written);
    }
    if (!all.isEmpty()) {
      written.put(key, all);
    }
    return List.copyOf(values);
  }

  <T> @Nullable T read(Types.Reading<T> reading, Literal literal) {
    try {
      return reading.read(literal);
    } catch (BadValue e) {
      refuse(e);
      return null;
    }
  }

  boolean hasMistakes() {
    return !mistakes.isEmpty();
  }

  void refuse(List<Mistake> found) {
    mistakes.addAll(found);
  }

  void refuse(BadValue bad) {
    mistakes.add(Mistake.of(bad));
  }

  void refuse(String key, String why) {
    mistakes.add(new Mistake(place(key), why));
  }

  /** The place of the key's value, or of the mapping if the key is absent. */
  Place place(String key) {
    Literal value = fields.get(key);
    return value == null ? fields.place() : value.place();
  }

  void refuseUnknownKeys() {
    fields
        .values()
        .forEach(
            (key, field) -> {
              if (!schemas.containsKey(key)) {
                mistakes.add(new Mistake(field.key().place(), unknown(key, field)));
              }
            });
  }

  private String unknown(String key, Literal.Field field) {
    boolean bare = field.value() instanceof Literal.Text text && text.value().isEmpty();
    if (bare && key.matches("\\d+\\s*\\p{L}*")) {
      return field.key().found() + " stands alone; write a decimal point, not a comma";
    } else if (bare && key.contains(":")) {
      return "put a space after the colon in " + field.key().found();
    }
    return "unknown key " + field.key().found() + Names.suggest(key, schemas.keySet());
  }

  /** Every value that was read or defaulted, as its type writes it. */
  Map<String, Object> written() {
    return written;
  }

  Map<String, Object> schema() {
    Map<String, Object> schema = new LinkedHashMap<>();
    schema.put("type", "object");
    schema.put("properties", schemas);
    if (!required.isEmpty()) {
      schema.put("required", required);
    }
    schema.put("additionalProperties", false);
    return schema;
  }
}
