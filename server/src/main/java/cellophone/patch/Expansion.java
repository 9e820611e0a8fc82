package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import cellophone.api.Notes;
import cellophone.api.Place;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes out a patch's copies and groups as plain modules. Those of a group join the graph in which
 * it is used, under keys such as {@code wood3/voice}, so nothing that plays need know of groups.
 */
final class Expansion {
  private static final String MODULES = "modules";

  private final Catalog catalog;
  private final Binder binder;
  private final Map<ModuleType, Map<String, SourceBinder.Need>> inputsByType = new HashMap<>();
  private final Map<String, Member> members = new LinkedHashMap<>();
  private final List<Composition.Rule> rules = new ArrayList<>();

  private Expansion(Catalog catalog, Place origin) {
    binder = new Binder(origin);
    this.catalog = catalog;
  }

  /** A module's own mistakes are kept with it. The list gets those that belong to none. */
  static Composition of(
      Literal.Fields written,
      Includes.Result includes,
      List<ValueOverride> overrides,
      Catalog catalog,
      List<Mistake> mistakes)
      throws BadPatch {
    Expansion expansion = new Expansion(catalog, written.place());
    Scope scope = new Scope(written, includes.library());
    new ScopeBuilder(catalog, expansion.binder, mistakes).fill(scope, overrides);
    Literal.Fields modules = expansion.graph(scope);
    return new Composition(scope, modules, includes, expansion.members, expansion.rules);
  }

  private Literal.Fields graph(Scope scope) throws BadPatch {
    Map<String, Literal.Field> graph = new LinkedHashMap<>();
    addAll(scope, graph);
    return new Literal.Fields(Collections.unmodifiableMap(graph), scope.written.place());
  }

  private void addAll(Scope scope, Map<String, Literal.Field> graph) throws BadPatch {
    for (Member member : scope.members.values()) {
      members.put(member.key, member);
      Scope inner = member.inner;
      if (inner != null && inner.group != null) {
        addUse(member, inner, inner.group, graph);
      } else {
        add(
            member,
            "",
            member.type == null ? member.written.value() : module(member, member.type),
            graph);
      }
      if (binder.isExhausted()) {
        throw new BadPatch(member.written.key().place(), Binder.TOO_MANY_VALUES);
      }
    }
  }

  private static void add(
      Member member, String suffix, Literal keys, Map<String, Literal.Field> graph) {
    Literal.Text key = member.written.key();
    String name = member.spelledPath() + suffix;
    graph.put(
        member.keyInGraph + suffix,
        new Literal.Field(
            name.equals(key.value()) ? key : new Literal.Text(name, key.place()), keys));
  }

  private Literal module(Member member, ModuleType type) throws BadPatch {
    if (BindingSite.of(member, "").isPlain()
        && member.overrides.isEmpty()
        && member.inner == null) {
      return member.fields();
    }
    Map<String, SourceBinder.Need> inputs = inputsByType.computeIfAbsent(type, this::inputsOf);
    Map<String, Literal.Field> bound = new LinkedHashMap<>();
    for (Map.Entry<String, Literal.Text> each : keysOf(member).entrySet()) {
      String key = each.getKey();
      try {
        Literal value =
            Binder.overridden(
                member,
                key,
                member.fields().get(key),
                BindingSite.of(member, key),
                binding(member, inputs.get(key), key));
        if (value != null) {
          bound.put(key, new Literal.Field(each.getValue(), value));
        }
      } catch (BadValue e) {
        member.refuse(e);
      }
    }
    Literal.Fields fields =
        new Literal.Fields(Collections.unmodifiableMap(bound), member.fields().place());
    return member.inner == null ? fields : fields.with(MODULES, graph(member.inner));
  }

  /**
   * The keys that are written or overridden, without those that lead to modules inside or make
   * copies.
   */
  private static Map<String, Literal.Text> keysOf(Member member) {
    Map<String, Literal.Text> keys = new LinkedHashMap<>();
    member.fields().values().forEach((key, field) -> keys.put(key, field.key()));
    for (ValueOverride override : member.overrides) {
      String key = override.path().first();
      keys.putIfAbsent(key, new Literal.Text(key, override.value().place()));
    }
    if (member.copyOf != null) {
      keys.keySet().removeAll(Set.of(Copies.KEY, Copies.COPY_OF));
    }
    if (member.inner != null && member.inner.isVoice()) {
      keys.remove(MODULES);
    }
    return keys;
  }

  /** How a key is bound depends on whether it names sources, holds formulas or is a setting. */
  private Binder.Binding binding(Member member, SourceBinder.@Nullable Need input, String key) {
    ModuleType type = requireNonNull(member.type);

    if (key.equals("type")) {
      return (literal, site) ->
          literal instanceof Literal.Text text && !text.value().equalsIgnoreCase(type.name())
              ? text.standIn(type.name())
              : literal;
    } else if (type instanceof VoicePlan.HolderType && key.equals("out")) {
      return (literal, site) -> literal;
    } else if (type instanceof FormulaModule && key.equals(FormulaModule.OF)) {
      member.sourceKeys.add(key);
      return (literal, site) -> binder.sources().formulas(literal, site, true);
    } else if (input == null) {
      return binder::setting;
    }
    member.sourceKeys.add(key);
    return (literal, site) -> binder.sources().input(literal, site, input);
  }

  private Map<String, SourceBinder.Need> inputsOf(ModuleType type) {
    Map<String, SourceBinder.Need> inputs = new HashMap<>();
    for (ModulePlan.Input input :
        catalog.tryDescribe(type).map(ModulePlan::inputs).orElse(List.of())) {
      inputs.put(
          input.name(),
          new SourceBinder.Need(!input.required(), input.kinds().equals(List.of(Notes.class))));
    }
    return inputs;
  }

  /**
   * The use itself becomes a module that has the group's parameters, ahead of the group's modules.
   */
  private void addUse(
      Member member, Scope inner, GroupDefinition group, Map<String, Literal.Field> graph)
      throws BadPatch {
    refuseUnknownKeys(member, inner, group);
    Literal.Fields keys = Literals.emptyFields(member.fields().place());
    for (GroupArgument argument : inner.arguments.values()) {
      if (argument.isInput()) {
        member.sourceKeys.add(argument.key);
      }
      try {
        Literal value =
            argument.isInput()
                ? binder.sources().given(argument, inner.graph())
                : binder.valueOf(argument, inner.graph());
        keys = Literals.isBlank(value) ? keys : keys.with(argument.key, value);
      } catch (BadValue e) {
        member.refuse(e);
      }
    }
    add(member, "", keys, graph);
    addAll(inner, graph);
    for (Literal rule : group.rules()) {
      try {
        rules.add(new Composition.Rule(member, new RuleBinder(binder, inner).bind(rule)));
      } catch (BadValue e) {
        member.refuse(e);
      }
    }
    for (GroupArgument argument : inner.arguments.values()) {
      if (argument.isJoined) {
        Literal sources = requireNonNull(keys.get(argument.key));
        add(
            member,
            "/" + argument.key,
            Literals.emptyFields(sources.place()).with(JoinedInput.IN, sources),
            graph);
      }
    }
    Literal out = group.out();
    String first = member.out().split("\\.", 2)[0];
    if (out != null && !(out instanceof Literal.Text && inner.hasModule(first))) {
      member.refuse(
          new BadValue(
              "expected one of the group's modules, but found "
                  + out.found()
                  + Names.suggest(first, inner.members.keySet()),
              out));
    }
  }

  private static void refuseUnknownKeys(Member member, Scope inner, GroupDefinition group) {
    Set<String> known = new LinkedHashSet<>(inner.arguments.keySet());
    known.addAll(List.of("type", Copies.KEY));
    if (member.definesItsGroup()) {
      known.addAll(GroupDefinition.KEYS);
    }
    for (Literal.Text name : keysOf(member).values()) {
      String key = Names.canonical(name.value());
      if (!known.contains(key)) {
        String hint =
            group.modules().get(key) != null
                ? "; a use can set only what the group takes"
                : Names.suggest(key, known);
        member.refuse(new BadValue("unknown key " + name.found() + hint, name));
      }
    }
  }
}
