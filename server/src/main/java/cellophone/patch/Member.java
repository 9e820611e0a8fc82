package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One module of a {@link Scope}: a written one, or one of its copies. {@link ScopeBuilder} fills it
 * in.
 */
final class Member {
  final Scope scope;

  /** The module as it is written, which its copies share. */
  final Literal.Field written;

  /** As the patch spells it, with a copy's number. */
  final String name;

  /** The canonical path from the patch. */
  final ModulePath path;

  /** That path, joined. */
  final String key;

  /** Its key in the graph that it joins. */
  final String keyInGraph;

  /** The name that it shares with the other copies; null if it is no copy. */
  final @Nullable String copyOf;

  /** Its number as a copy, or else that of its scope. */
  final int n;

  /** The flags and edits for its own keys, with paths relative to it. */
  List<ValueOverride> overrides;

  /** What is wrong with it before it is even declared. */
  final List<Mistake> mistakes = new ArrayList<>();

  /** The keys whose values name other modules: its inputs, and those that hold formulas. */
  final Set<String> sourceKeys = new HashSet<>();

  /** Null if it uses a group, or has a mistake. */
  @Nullable ModuleType type;

  /** The modules of its group or of its voices. */
  @Nullable Scope inner;

  Member(
      Scope scope,
      Literal.Field written,
      String name,
      @Nullable String copyOf,
      int n,
      List<ValueOverride> overrides) {
    this.scope = scope;
    this.written = written;
    this.name = name;
    this.copyOf = copyOf;
    this.n = n;
    this.overrides = overrides;
    path = scope.path().child(Names.canonical(name));
    key = path.toString();
    Member voices = scope.graph().owner;
    keyInGraph = voices == null ? key : key.substring(voices.key.length() + 1);
  }

  /** Its keys as they are written; none if it is not a mapping. */
  Literal.Fields fields() {
    return written.value() instanceof Literal.Fields fields
        ? fields
        : Literals.emptyFields(written.value().place());
  }

  /** The group that it uses, if any. */
  @Nullable GroupDefinition group() {
    return inner == null ? null : inner.group;
  }

  /** Of a group's use: what it gives, as the group's modules would name that. */
  String out() {
    GroupDefinition group = requireNonNull(group());
    return group.out() instanceof Literal.Text out
        ? Names.canonical(out.value()).replace(Copies.OWN, Integer.toString(n))
        : group.modules().values().keySet().stream().reduce("", (earlier, later) -> later);
  }

  /** Whether it is of the type {@code group}, and so has the keys of a definition. */
  @SuppressWarnings("ReferenceEquality") // such a group is named by this very key
  boolean definesItsGroup() {
    GroupDefinition group = group();
    return group != null && group.name() == written.key();
  }

  /** Takes out the overrides that are for the modules inside it, and returns them. */
  List<ValueOverride> takeOverrides(Predicate<String> isOwnKey) {
    if (overrides.isEmpty()) {
      return overrides;
    }
    Map<Boolean, List<ValueOverride>> split =
        overrides.stream()
            .collect(
                Collectors.partitioningBy(
                    each -> each.path().names().size() < 2 || isOwnKey.test(each.path().first())));
    overrides = requireNonNull(split.get(true));
    return requireNonNull(split.get(false));
  }

  /** Whether it exists only through copies or a group. */
  boolean isExpanded() {
    return copyOf != null || !scope.holders.isEmpty();
  }

  /** The path within its graph, as the patch spells it. */
  String spelledPath() {
    return scope.group == null ? name : requireNonNull(scope.owner).spelledPath() + "/" + name;
  }

  Composition.Location location() {
    Composition.Location holder;
    if (scope.owner == null) {
      holder = new Composition.Location(List.of(), null);
    } else if (scope.group == null || scope.owner.definesItsGroup()) {
      holder = scope.owner.location();
    } else {
      holder =
          new Composition.Location(
              List.of(GroupLibrary.KEY, scope.group.key()), scope.group.name());
    }
    List<String> keys = new ArrayList<>(holder.keys());
    keys.addAll(List.of("modules", Names.canonical(written.key().value())));
    return new Composition.Location(List.copyOf(keys), holder.group());
  }

  /** Whether a flag or an edit replaces the whole value of that key. */
  boolean isOverridden(String name) {
    return !overrides.isEmpty()
        && overrides.stream().anyMatch(each -> each.path().equals(ModulePath.of(name)));
  }

  /** The canonical address of one of its keys. */
  String address(String name) {
    return "/" + key + "/" + name;
  }

  void refuse(BadValue bad) {
    mistakes.add(Mistake.of(bad));
  }
}
