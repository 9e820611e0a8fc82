package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import cellophone.api.Place;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What the page's editor completes and explains. {@code editor-server.js} has its types. */
public final class EditorReference {
  private EditorReference() {}

  /** The module types, and the {@link Schema} of all that is not a module. */
  public static Map<String, Object> of(Catalog catalog) {
    Map<String, Object> schema = Schema.of(catalog);
    Map<?, ?> definitions = (Map<?, ?>) requireNonNull(schema.get("definitions"));
    return Map.of(
        "patch", Map.of("properties", requireNonNull(schema.get("properties"))),
        "group", requireNonNull(definitions.get("group")),
        "follow", requireNonNull(definitions.get("follow")),
        "copies", Copies.HELP,
        "types", catalog.typesAndGroups().stream().map(type -> type(type, catalog)).toList());
  }

  private static Map<String, Object> type(ModuleType type, Catalog catalog) {
    ModulePlan plan = catalog.describe(type);
    List<Map<String, Object>> keys = new ArrayList<>();
    for (ModuleReference.Entry entry : ModuleReference.entries(type, catalog)) {
      if (Set.of("input", "live", "shape").contains(entry.role())) {
        ModulePlan.Input input = plan.input(entry.name()).orElse(null);
        keys.add(
            key(
                entry,
                plan.parameter(entry.name()).stream()
                    .flatMap(each -> options(each, entry.takes()))
                    .toList(),
                input == null ? List.of() : input.kinds().stream().map(Shape::kindName).toList(),
                input != null && input.required()));
      }
    }
    boolean givesNothing = plan.outputs().isEmpty() || type.name().equals(Catalog.OUTPUT);
    return type(
        type.name(),
        type.help(),
        givesNothing ? "" : plan.outputs().get(0).shape().kindName(),
        keys);
  }

  private static Map<String, Object> type(String name, String help, String gives, List<?> keys) {
    return Map.of("name", name, "help", help, "gives", gives, "keys", keys);
  }

  /** A type that takes more than a choice, as a scale does, lists its words in its description. */
  private static Stream<String> options(Parameter parameter, String takes) {
    if (!(parameter instanceof Parameter.Settable settable)) {
      return Stream.empty();
    } else if (settable.type().equals(Types.SWITCH)) {
      return Stream.of("on", "off");
    }
    return settable.type().options().isEmpty() && !takes.startsWith("a list, each")
        ? Stream.of(takes.split(", (or )?(one of )?", -1))
            .filter(word -> word.matches("[a-z-]+") && !word.equals("modules"))
        : settable.type().options().stream();
  }

  private static Map<String, Object> key(
      ModuleReference.Entry entry, List<String> options, List<String> kinds, boolean required) {
    return Map.of(
        "name", entry.name(),
        "role", entry.role(),
        "takes", entry.takes(),
        "fallback", entry.fallback(),
        "help", entry.help(),
        "options", options,
        "kinds", kinds,
        "required", required);
  }

  /** What only a whole patch can tell: its groups, what each module gives, and its addresses. */
  public static Map<String, Object> outline(Patch patch) {
    Composition composition = patch.composition();
    Map<String, String> gives = new LinkedHashMap<>();
    Map<String, String> parts = new LinkedHashMap<>();
    Map<String, String> groupGives = new HashMap<>();
    Set<String> addresses = new LinkedHashSet<>();
    for (ModulePlan module : patch.modules().values()) {
      String shared = composition.shared(module.path().address()).substring(1);
      String kind = gives.computeIfAbsent(shared, name -> kindOf(module, patch));
      GroupUse use = composition.groups().get(module.key());
      if (use != null) {
        groupGives.putIfAbsent(Names.canonical(use.group()), kind);
      } else if (!module.key().contains("/")) {
        addParts(shared, module, parts);
      }
      for (Parameter parameter : module.parameters()) {
        addresses.add(composition.shared(module.spelledPath().resolve(parameter.path()).address()));
      }
    }
    GroupLibrary library = composition.includes().library();
    return Map.of(
        "gives",
        gives,
        "parts",
        parts,
        "addresses",
        List.copyOf(addresses),
        "groups",
        library.own().stream()
            .map(each -> group(each, groupGives.getOrDefault(each.key(), "")))
            .toList());
  }

  /** The outputs after the first, with their kinds; and the values that have names, as "value". */
  private static void addParts(String name, ModulePlan module, Map<String, String> parts) {
    for (ModulePlan.Output output : module.outputs()) {
      Shape<?> shape = output.shape();
      if (!output.equals(module.outputs().get(0))) {
        parts.put(name + "." + output.name(), shape.kindName());
      } else if (shape.kind() == Values.class && shape.size() > 1) {
        shape.names().forEach(value -> parts.put(name + "." + value, "value"));
      }
    }
  }

  private static String kindOf(ModulePlan module, Patch patch) {
    try {
      Literal name = new Literal.Text(module.key().replace('/', '.'), Place.MESSAGE);
      return module.type().name().equals(Catalog.OUTPUT)
          ? ""
          : patch.shape(patch.resolver().port(name)).kindName();
    } catch (BadValue givesNothingOrSeveral) {
      return "";
    }
  }

  /** What it gives is known only once it is used. */
  private static Map<String, Object> group(GroupDefinition group, String gives) {
    List<Map<String, Object>> keys = new ArrayList<>();
    for (GroupDefinition.Take take : group.takes().values()) {
      String kind = take.kind() == null ? "" : Shape.kindName(take.kind());
      boolean isInput = !kind.isEmpty();
      keys.add(
          key(
              new ModuleReference.Entry(
                  take.name().value(),
                  isInput ? "input" : "parameter",
                  kind,
                  isInput || Literals.isBlank(take.fallback())
                      ? ""
                      : PatchPrinter.flow(Literals.toPlain(take.fallback())),
                  "Of the group '" + group.key() + "'."),
              List.of(),
              isInput ? List.of(kind) : List.of(),
              isInput));
    }
    return type(group.name().value(), group.help(), gives, keys);
  }
}
