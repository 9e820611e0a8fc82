package cellophone.patch;

import cellophone.api.Audio;
import cellophone.api.BadValue;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Notes;
import cellophone.api.Partials;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Values;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A group as it is written: under {@code groups}, or in place as a module of type {@code group}.
 *
 * @param takes its inputs and parameters, by canonical name
 * @param out null for the last module
 * @param library the groups that its modules can name
 */
record GroupDefinition(
    Literal.Text name,
    String help,
    Map<String, Take> takes,
    Literal.Fields modules,
    @Nullable Literal out,
    List<Literal> rules,
    GroupLibrary library) {
  /** The type of a module that defines its own group. */
  static final String INLINE = "group";

  /** The keys of a definition. */
  static final Set<String> KEYS = Set.of("help", "takes", "modules", "out", "when");

  private static final List<Class<? extends Frame>> KINDS =
      List.of(Grid.class, Values.class, Partials.class, Notes.class, Audio.class);
  private static final Set<String> RESERVED =
      Set.of("type", Copies.KEY, Copies.COPY_OF, Copies.NUMBER);

  /**
   * An input or a parameter.
   *
   * @param kind of an input; null for a parameter
   * @param fallback a parameter's default. If it is blank, each setting keeps its own
   */
  record Take(Literal.Text name, @Nullable Class<? extends Frame> kind, Literal fallback) {}

  static GroupDefinition read(Literal.Text name, Section keys, GroupLibrary library) {
    String help =
        keys.get(
            "help", Types.text("a sentence"), "A group of modules.", "What the page says of it.");
    Literal takes =
        keys.raw(
            "takes",
            Map.of("type", "object"),
            "Its inputs by their kind (grid, values, partials, notes or audio), and its parameters by their default.");
    Literal written = keys.raw("modules", Schema.MODULES_WITH_NAMES, "Its modules, by name.");
    Literal out =
        keys.raw("out", Map.of("type", "string"), "What it gives. By default, its last module.");
    Literal rules = keys.raw("when", Map.of("type", List.of("array", "object")), "Its own rules.");
    Literal.Fields modules =
        written == null ? Literals.emptyFields(name.place()) : keys.inner(written).fields();
    if (modules.values().isEmpty() && !keys.isMisspelt("modules")) {
      keys.refuse("modules", "a group needs 'modules', with at least one in it");
    }
    Map<String, Take> all = new LinkedHashMap<>();
    if (takes != null) {
      keys.inner(takes)
          .fields()
          .values()
          .forEach(
              (key, field) -> {
                try {
                  all.put(key, take(field, modules));
                } catch (BadValue e) {
                  keys.refuse(e);
                }
              });
    }
    return new GroupDefinition(
        name,
        help,
        all,
        modules,
        out,
        rules == null
            ? List.of()
            : rules.items().stream().filter(each -> !Literals.isBlank(each)).toList(),
        library);
  }

  private static Take take(Literal.Field field, Literal.Fields modules) throws BadValue {
    String key = Names.canonical(ModuleNames.readInner(field.key()));
    if (RESERVED.contains(key)) {
      throw new BadValue(
          "a group cannot take " + field.key().found() + ", which has a meaning already",
          field.key());
    } else if (modules.get(key) != null) {
      throw new BadValue(
          field.key().found() + " is also the name of one of the group's modules", field.key());
    }
    String word = field.value() instanceof Literal.Text text ? Names.canonical(text.value()) : "";
    Class<? extends Frame> kind =
        KINDS.stream().filter(each -> Shape.kindName(each).equals(word)).findFirst().orElse(null);
    if (kind != null && KEYS.contains(key)) {
      throw new BadValue("an input cannot be called " + field.key().found(), field.key());
    }
    return new Take(field.key(), kind, field.value());
  }

  String key() {
    return Names.canonical(name.value());
  }

  /** What it says, apart from where. */
  Object plain() {
    return List.of(
        takes.values().stream()
            .map(take -> List.of(take.name.value(), Literals.toPlain(take.fallback)))
            .toList(),
        Literals.toPlain(modules),
        Literals.toPlain(out),
        rules.stream().map(Literals::toPlain).toList());
  }
}
