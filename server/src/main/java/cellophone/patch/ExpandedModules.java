package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a {@link GraphReader} needs to know of the copies and groups that its modules come of. */
final class ExpandedModules {
  private final Composition composition;
  private final Scope graph;
  private final ExpansionMistakes mistakes;

  ExpandedModules(Composition composition) {
    this(composition, composition.scope(), new ExpansionMistakes());
  }

  private ExpandedModules(Composition composition, Scope graph, ExpansionMistakes mistakes) {
    this.composition = composition;
    this.graph = graph;
    this.mistakes = mistakes;
  }

  /** Those in the voices of the module with that key. */
  ExpandedModules inVoicesOf(String key) {
    Scope voice = member(key).map(member -> member.inner).orElse(null);
    return voice == null
        ? new ExpandedModules(Composition.NONE)
        : new ExpandedModules(composition, voice, mistakes);
  }

  PortResolver resolver(PortResolver.Modules modules, Set<String> keys) {
    return new PortResolver(modules, keys, composition, graph);
  }

  private Optional<Member> member(String key) {
    return composition.member(graph.owner == null ? key : graph.owner.key + "/" + key);
  }

  /** The module as it is written, if it may have other copies. */
  Optional<Literal.Field> written(String key) {
    return member(key).filter(Member::isExpanded).map(member -> member.written);
  }

  /** The names that copies share in the graph itself. */
  Set<String> sharedNames() {
    return graph.copies.keySet();
  }

  /** Whether the module was found to have mistakes while it was written out. The list gets them. */
  boolean isRefused(String key, List<Mistake> into) {
    return into.addAll(member(key).map(member -> member.mistakes).orElse(List.of()));
  }

  /** The name of a module, with those of the groups that it lies in. */
  String name(String key, Literal.Text written) throws BadValue {
    return member(key).isPresent() || isJoinedInput(key)
        ? written.value().strip()
        : ModuleNames.read(written);
  }

  /** If the module is a group's use, its plan until {@link #planGroups} replaces that. */
  Optional<ModulePlan> outline(String key, String name, Literal.Fields fields) {
    return use(key).map(use -> GroupPlanner.outline(name, use, fields));
  }

  private Optional<GroupUse> use(String key) {
    return member(key).map(member -> composition.groups().get(member.key));
  }

  /** Whether the module is one that the patch does not write, and that joins a group's input. */
  boolean isJoinedInput(String key) {
    return member(key).isEmpty() && member(ModulePath.parse(key).first()).isPresent();
  }

  /** The mistakes of a module as they are reported; see {@link ExpansionMistakes}. */
  List<Mistake> report(String key, List<Mistake> own) {
    return own.isEmpty() ? own : mistakes.report(owner(key), own);
  }

  /** All the mistakes of a module, with their context. */
  List<Mistake> explain(String key, List<Mistake> own) {
    return own.stream().map(each -> mistakes.explain(owner(key), each)).toList();
  }

  private @Nullable Member owner(String key) {
    return member(ModulePath.parse(key).longestPrefix(each -> member(each).isPresent()).toString())
        .orElse(null);
  }

  /** Gives each use of a group its parameters, once all modules are declared. */
  void planGroups(
      Map<String, ModulePlan> plans,
      PortResolver resolver,
      Predicate<Literal> isOutside,
      Catalog catalog,
      List<Mistake> into) {
    List<String> keys = new ArrayList<>(graphOrder());
    // A parameter may feed that of a group further in, which must have its type by then.
    Collections.reverse(keys);
    for (String key : keys) {
      ModulePlan outline = plans.get(key);
      if (outline != null) {
        List<Mistake> own = new ArrayList<>();
        GroupPlanner planner =
            new GroupPlanner(
                use(key).orElseThrow(), outline, address -> target(plans, address), own);
        planner.checkInputs(resolver, isOutside, catalog);
        plans.put(key, planner.plan());
        into.addAll(report(key, own));
      }
    }
  }

  private List<String> graphOrder() {
    return composition.groups().keySet().stream()
        .flatMap(path -> composition.member(path).stream())
        .filter(member -> member.scope.graph().equals(graph))
        .map(member -> member.keyInGraph)
        .toList();
  }

  private Optional<GroupPlanner.Target> target(Map<String, ModulePlan> plans, String address) {
    ModulePath path = ModulePath.ofAddress(address).after(graph.path());
    ModulePath module = path.longestPrefix(plans::containsKey);
    ModulePlan plan = plans.get(module.toString());
    return plan != null
            && plan.parameter(path.after(module).toString()).orElse(null)
                instanceof Parameter.Settable settable
        ? Optional.of(new GroupPlanner.Target(settable, plan.literal(settable.path())))
        : Optional.empty();
  }
}
