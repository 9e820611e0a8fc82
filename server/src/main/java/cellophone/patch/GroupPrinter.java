package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import cellophone.api.internal.Formula;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Puts the printed modules of a patch back into their groups. Each copy and each use is written out
 * by itself, in a form that keeps every name, address and random number when it is read again.
 */
final class GroupPrinter {
  private static final String MODULES = "modules";

  private final Composition composition;
  private final FileNames files;

  /** The addresses of the settings that keep a parameter's name, since they must change with it. */
  private final Set<String> linked = new HashSet<>();

  /** The addresses of the shapes that the patch's own scenes, rules and controls may set. */
  private final Set<String> changing = new HashSet<>();

  GroupPrinter(Patch patch) {
    composition = patch.composition();
    files = new FileNames(patch.source().origin());
    Set<String> named = new HashSet<>();
    Pattern.compile("/([\\p{L}\\p{M}\\p{N}-]+)")
        .matcher(Names.canonical(PatchPrinter.flow(patch.settings())))
        .results()
        .forEach(match -> named.add(match.group(1)));
    composition
        .groups()
        .forEach(
            (path, use) ->
                use.parameters()
                    .forEach(
                        (name, wiring) -> {
                          String address = ModulePath.parse(path).parameter(name).address();
                          linked.addAll(wiring.feeds());
                          if (named.contains(name) && isShape(patch, address)) {
                            changing.add(address);
                            changing.addAll(composition.dependents(address));
                          }
                        }));
    changing.stream().filter(this::dependsOnAParameter).forEach(linked::add);
  }

  private static boolean isShape(Patch patch, String address) {
    ModulePlan module = patch.modules().get(patch.composition().moduleOf(address));
    return module != null
        && module
                .parameter(ModulePath.ofAddress(address).after(module.path()).toString())
                .orElse(null)
            instanceof Parameter.Settable settable
        && settable.isShape();
  }

  private boolean dependsOnAParameter(String address) {
    return composition.depth(ParameterPath.ofAddress(address).orElseThrow().module()) > 0;
  }

  /** Takes the patch's modules as they are printed, by their spelled paths. */
  Map<String, Object> nest(Map<?, ?> printed) {
    return nest(composition.scope(), printed, composition.modules());
  }

  /**
   * @param bound the graph's modules as {@link Expansion} has written them out
   */
  private Map<String, Object> nest(Scope scope, Map<?, ?> printed, Literal.Fields bound) {
    Map<String, Object> modules = new LinkedHashMap<>();
    for (Member member : scope.members.values()) {
      if (!(printed.get(member.spelledPath()) instanceof Map<?, ?> values)) {
        continue;
      }
      Literal.Fields fields =
          (Literal.Fields) requireNonNull(bound.get(Names.canonical(member.spelledPath())));
      Map<String, Object> keys = new LinkedHashMap<>();
      keys.put(
          "type",
          member.group() == null ? requireNonNull(values.get("type")) : GroupDefinition.INLINE);
      if (member.copyOf != null) {
        keys.put(Copies.COPY_OF, member.copyOf);
      }
      Scope inner = member.inner;
      if (inner != null && inner.group != null) {
        addUse(member, inner.group, values, fields, keys);
        keys.put(MODULES, nest(inner, printed, bound));
      } else {
        addSettings(member, values, fields, keys);
      }
      modules.put(member.name, keys);
    }
    return modules;
  }

  private void addSettings(
      Member member, Map<?, ?> values, Literal.Fields fields, Map<String, Object> keys) {
    boolean inGroup = member.scope.writtenIn() != null;
    Set<String> names = new LinkedHashSet<>();
    values.keySet().forEach(key -> names.add((String) key));
    member.fields().values().keySet().stream()
        .filter(key -> isAsWritten(member, key))
        .forEach(names::add);
    names.remove("type");
    for (String key : names) {
      Object value = values.get(key);
      if (member.inner != null && key.equals(MODULES)) {
        keys.put(
            key,
            nest(
                member.inner,
                (Map<?, ?>) requireNonNull(value),
                (Literal.Fields) requireNonNull(fields.get(key))));
      } else if (isAsWritten(member, key)) {
        keys.put(key, asWritten(requireNonNull(member.fields().get(key))));
      } else if (!inGroup || fields.get(key) != null || !namesAParameter(value, member.scope)) {
        keys.put(key, requireNonNull(value));
      }
    }
  }

  /** In a group, sources keep their short names, and what follows a parameter goes on doing so. */
  private boolean isAsWritten(Member member, String key) {
    Literal written = member.fields().get(key);
    return member.scope.writtenIn() != null
        && written != null
        && !member.isOverridden(key)
        && !key.equals(Copies.KEY)
        && (member.sourceKeys.contains(key)
            || (written instanceof Literal.Fields follow && follow.get(Binder.FROM) != null)
            || linked.contains(member.path.parameter(key).address()));
  }

  /** A default that is such a word cannot be filled in, since it would be read as the parameter. */
  private static boolean namesAParameter(@Nullable Object value, Scope scope) {
    return Literals.all(Literals.fromPlain(value, Place.MESSAGE))
        .anyMatch(
            each ->
                each instanceof Literal.Text text
                    && scope.argument(Names.canonical(text.value())) != null);
  }

  private void addUse(
      Member member,
      GroupDefinition group,
      Map<?, ?> values,
      Literal.Fields fields,
      Map<String, Object> keys) {
    Map<String, Object> takes = new LinkedHashMap<>();
    Map<String, Object> given = new LinkedHashMap<>();
    for (GroupArgument argument : requireNonNull(member.inner).arguments.values()) {
      String key = argument.key;
      Literal bound = fields.get(key);
      Object value = values.get(key);
      takes.put(key, asWritten(argument.take.fallback()));
      if (argument.given() == null && !member.isOverridden(key)) {
        continue;
      } else if (argument.given() != null && isAsWritten(member, key)) {
        value = asWritten(requireNonNull(argument.given()));
      } else if (bound == null
          || value == null
          || !Formula.isSetting(bound)
          || changing.contains(argument.address())) {
        value = Literals.toPlain(bound);
      }
      (GroupDefinition.KEYS.contains(key) ? takes : given).put(key, value);
    }
    keys.put("help", group.help());
    if (!takes.isEmpty()) {
      keys.put("takes", takes);
    }
    keys.putAll(given);
    keys.put("out", member.out());
    if (!group.rules().isEmpty()) {
      keys.put("when", group.rules().stream().map(this::asWritten).toList());
    }
  }

  private Object asWritten(Literal literal) {
    return Literals.toPlain(files.fromPatch(literal));
  }
}
