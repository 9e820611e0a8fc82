package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** The JSON Schema of a patch, for editors. */
public final class Schema {
  private static final Map<String, Object> FOLLOW = Map.of("$ref", "#/definitions/follow");

  static final Map<String, Object> MODULES = mappingOf("module");

  /** Modules in whose settings a parameter's name may stand for any value. */
  static final Map<String, Object> MODULES_WITH_NAMES = mappingOf("inner-module");

  static final Map<String, Object> GROUPS = mappingOf("group");

  private Schema() {}

  private static Map<String, Object> mappingOf(String definition) {
    return Map.of("type", "object", "additionalProperties", reference(definition));
  }

  static Map<String, Object> numeric(NumberType type) {
    return Types.anyOf(type.schema(), FOLLOW);
  }

  public static Map<String, Object> of(Catalog catalog) {
    Map<String, Object> properties =
        properties(
            keys -> {
              try {
                return new PatchReader(catalog)
                    .declare(
                        keys,
                        new PatchSource("", Place.MESSAGE, List.of(), List.of()),
                        null,
                        null,
                        new ArrayList<>());
              } catch (BadPatch impossible) {
                throw new IllegalStateException(impossible);
              }
            });
    properties.put("modules", MODULES);
    Map<String, Object> server = properties(keys -> catalog.describe(catalog.master(), keys, 8));
    server.remove("in");
    properties.put(Catalog.MASTER, closed(server));

    Map<String, Object> schema = new LinkedHashMap<>();
    schema.put("$schema", "http://json-schema.org/draft-07/schema#");
    schema.put("title", "Cellophone patch");
    schema.putAll(closed(properties));
    schema.put("required", List.of("modules"));
    // Only the patch knows what its groups are called, so with any of them every type will do.
    schema.put("if", Map.of("anyOf", List.of(having(GroupLibrary.KEY), having(Includes.KEY))));
    schema.put("else", Map.of("properties", Map.of("modules", mappingOf("known-module"))));
    List<ModuleType> types = catalog.typesAndGroups();
    Map<String, Object> definitions = new TreeMap<>();
    definitions.put(
        "module",
        Map.of(
            "if",
            Map.of("anyOf", List.of(having(Copies.KEY), having(Copies.COPY_OF))),
            "then",
            reference("inner-module"),
            "else",
            module(types, catalog, true)));
    definitions.put("inner-module", module(types, catalog, false));
    definitions.put(
        "known-module",
        Map.of(
            "properties",
            Map.of(
                "type",
                typeNames(types),
                "modules",
                Map.of("additionalProperties", reference("known-module")))));
    definitions.put("group", closed(groupKeys()));
    definitions.put("follow", follow());
    schema.put("definitions", definitions);
    return schema;
  }

  private static Map<String, Object> reference(String definition) {
    return Map.of("$ref", "#/definitions/" + definition);
  }

  private static Map<String, Object> having(String key) {
    return Map.of("required", List.of(key));
  }

  private static Map<String, Object> typeNames(List<ModuleType> types) {
    return Map.of(
        "enum",
        Stream.concat(types.stream().map(ModuleType::name), Stream.of(GroupDefinition.INLINE))
            .distinct()
            .toList());
  }

  private static Map<String, Object> groupKeys() {
    return properties(
        keys ->
            GroupDefinition.read(
                new Literal.Text("", Place.MESSAGE), keys, new GroupLibrary(null)));
  }

  /**
   * @param checksValues false where {@code n} or a parameter may stand for any value
   */
  private static Map<String, Object> module(
      List<ModuleType> types, Catalog catalog, boolean checksValues) {
    List<Object> cases = new ArrayList<>();
    for (ModuleType type : types) {
      ModulePlan plan = catalog.describe(type);
      Map<String, Object> properties =
          type instanceof GroupType
              ? keysOfGroup(plan)
              : properties(keys -> catalog.describe(type, keys, 8));
      if (!checksValues) {
        properties.replaceAll(
            (key, schema) ->
                key.equals("modules")
                    ? MODULES_WITH_NAMES
                    : Map.of(
                        "description", requireNonNull(((Map<?, ?>) schema).get("description"))));
      }
      properties.put("type", Map.of("const", type.name(), "description", type.help()));
      properties.putIfAbsent(Copies.KEY, Map.of("description", Copies.HELP));
      properties.putIfAbsent(
          Copies.COPY_OF, Map.of("type", "string", "description", Copies.COPY_OF_HELP));
      Map<String, Object> then = closed(properties);
      then.put(
          "required",
          plan.inputs().stream()
              .filter(ModulePlan.Input::required)
              .map(ModulePlan.Input::name)
              .toList());
      cases.add(Map.of("if", ofType(type.name()), "then", then));
    }
    if (catalog.lookUp(GroupDefinition.INLINE).isEmpty()) {
      cases.add(
          Map.of(
              "if",
              ofType(GroupDefinition.INLINE),
              "then",
              Map.of("properties", groupKeys(), "required", List.of("modules"))));
    }
    return Map.of(
        "type",
        "object",
        "required",
        List.of("type"),
        "properties",
        Map.of("type", Types.anyOf(typeNames(types), Map.of("type", "string"))),
        "allOf",
        cases);
  }

  private static Map<String, Object> ofType(String name) {
    return Map.of("properties", Map.of("type", Map.of("const", name)));
  }

  private static Map<String, Object> keysOfGroup(ModulePlan plan) {
    return properties(
        keys -> {
          plan.inputs()
              .forEach(input -> keys.raw(input.name(), Map.of("type", "string"), input.help()));
          for (Parameter parameter : plan.parameters()) {
            if (parameter instanceof Parameter.Settable settable) {
              keys.raw(
                  settable.name(),
                  settable instanceof Parameter.Numeric number
                      ? numeric(number.type())
                      : settable.type().schema(),
                  settable.help());
            }
          }
          return keys;
        });
  }

  private static Map<String, Object> follow() {
    Parameter.Numeric any = Parameter.Numeric.any(Unit.HERTZ);
    return Section.schemaOf(keys -> Follow.read(keys, any, PortResolver.none()::check));
  }

  private static Map<String, Object> properties(Function<Section, ?> reader) {
    Map<String, Object> properties = new LinkedHashMap<>();
    ((Map<?, ?>) requireNonNull(Section.schemaOf(reader).get("properties")))
        .forEach((key, value) -> properties.put((String) key, value));
    return properties;
  }

  private static Map<String, Object> closed(Map<String, Object> properties) {
    return new LinkedHashMap<>(
        Map.of("type", "object", "properties", properties, "additionalProperties", false));
  }
}
