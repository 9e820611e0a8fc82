package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The JSON Schema of a patch, for editors. */
public final class Schema {
  private static final Map<String, Object> FOLLOW = Map.of("$ref", "#/definitions/follow");

  static final Map<String, Object> MODULES =
      Map.of("type", "object", "additionalProperties", Map.of("$ref", "#/definitions/module"));

  private Schema() {}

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
    schema.put("definitions", Map.of("module", module(catalog), "follow", follow()));
    return schema;
  }

  private static Map<String, Object> module(Catalog catalog) {
    List<Object> cases = new ArrayList<>();
    for (ModuleType type : catalog.types()) {
      Map<String, Object> name = Map.of("const", type.name(), "description", type.help());
      Map<String, Object> properties = properties(keys -> catalog.describe(type, keys, 8));
      properties.put("type", name);
      Map<String, Object> then = closed(properties);
      then.put(
          "required",
          catalog.describe(type).inputs().stream()
              .filter(ModulePlan.Input::required)
              .map(ModulePlan.Input::name)
              .toList());
      cases.add(Map.of("if", Map.of("properties", Map.of("type", name)), "then", then));
    }
    List<String> names = catalog.types().stream().map(ModuleType::name).toList();
    return Map.of(
        "type",
        "object",
        "required",
        List.of("type"),
        "properties",
        Map.of("type", Map.of("enum", names)),
        "allOf",
        cases);
  }

  private static Map<String, Object> follow() {
    NumberType any = new NumberType(Range.ANY, Unit.HERTZ);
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
