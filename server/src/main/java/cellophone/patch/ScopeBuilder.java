package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds which modules there are once all copies are made and all groups used. It works out only
 * types and counts, and stops at the first module past a limit, so no patch takes it long.
 */
final class ScopeBuilder {
  private static final int MAX_USES = 1000;

  private final Catalog catalog;
  private final Binder binder;
  private final List<Mistake> mistakes;

  /** The names that are known to be allowed, since each copy of a group has the same ones. */
  private final Set<Literal.Text> allowed = Collections.newSetFromMap(new IdentityHashMap<>());

  /** The number of values in each module as it is written. */
  private final IdentityHashMap<Literal, Long> sizes = new IdentityHashMap<>();

  private long values;
  private int modules;
  private int uses;
  private boolean hasExpanded;

  /** The list gets the mistakes that belong to no module. */
  ScopeBuilder(Catalog catalog, Binder binder, List<Mistake> mistakes) {
    this.catalog = catalog;
    this.binder = binder;
    this.mistakes = mistakes;
  }

  /** Gives the scope its members, and those theirs. */
  void fill(Scope scope, List<ValueOverride> overrides) throws BadPatch {
    Map<String, List<Integer>> byName = new HashMap<>();
    for (int i = 0; i < overrides.size(); i++) {
      byName.computeIfAbsent(overrides.get(i).path().first(), name -> new ArrayList<>()).add(i);
    }
    // A copy gets those for itself and those for all copies, in the order in which they were given.
    Function<List<String>, List<ValueOverride>> select =
        names ->
            overrides.isEmpty()
                ? List.of()
                : names.stream()
                    .flatMap(name -> byName.getOrDefault(Names.canonical(name), List.of()).stream())
                    .sorted()
                    .map(i -> overrides.get(i).rest())
                    .toList();
    for (Literal.Field field : scope.written.values().values()) {
      for (Member member : members(scope, field, select)) {
        scope.members.put(member.path.last(), member);
        if (member.copyOf != null) {
          scope
              .copies
              .computeIfAbsent(Names.canonical(member.copyOf), key -> new ArrayList<>())
              .add(member);
        }
        hasExpanded |= member.isExpanded();
        values += sizes.computeIfAbsent(field.value(), Literals::size);
        if (hasExpanded && values > YamlReader.MAX_VALUES) {
          throw pastLimit(member, "a million values");
        }
        open(member);
      }
    }
    for (ValueOverride override : overrides) {
      String name = override.path().first();
      if (override.isFlag() && !scope.hasModule(name)) {
        mistakes.add(
            new Mistake(
                override.value().place(),
                "there is no module '" + name + "'" + Names.suggest(name, scope.members.keySet())));
      }
    }
  }

  private List<Member> members(
      Scope scope, Literal.Field field, Function<List<String>, List<ValueOverride>> select) {
    String name = field.key().value().strip();
    Member single = new Member(scope, field, name, null, scope.n(), select.apply(List.of(name)));
    try {
      Literal shared = ownKey(single, Copies.COPY_OF);
      Literal count = ownKey(single, Copies.KEY);
      if (shared != null && count != null) {
        throw new BadValue("a module has either 'copies' or 'copy-of'", shared);
      } else if (shared != null) {
        int n = Copies.numberOf(field.key(), shared);
        String stem = shared.text("a name");
        checkName(scope, new Literal.Text(stem, shared.place()), "the copies' name");
        return List.of(new Member(scope, field, name, stem, n, select.apply(List.of(stem, name))));
      } else if (count == null) {
        checkName(scope, field.key(), null);
        return List.of(single);
      }
      checkName(scope, field.key(), null);
      List<Member> copies = new ArrayList<>();
      for (int n = 1, last = Copies.COUNT.read(count); n <= last; n++) {
        checkName(scope, new Literal.Text(name + n, field.key().place()), "the copy");
        copies.add(
            new Member(scope, field, name + n, name, n, select.apply(List.of(name, name + n))));
      }
      return copies;
    } catch (BadValue e) {
      single.refuse(e);
      return List.of(single);
    }
  }

  /** The value of a key about copies, unless the module's type has a parameter of that name. */
  private @Nullable Literal ownKey(Member member, String key) throws BadValue {
    if (member.fields().get(key) == null && !member.isOverridden(key)) {
      return null;
    }
    boolean isParameter =
        member.fields().get("type") instanceof Literal.Text type
            && catalog
                .lookUp(Names.canonical(type.value()))
                .flatMap(catalog::tryDescribe)
                .flatMap(plan -> plan.parameter(key))
                .isPresent();
    return isParameter ? null : binder.constant(member, key);
  }

  /**
   * Checks that the name is allowed.
   *
   * @param made what to call a name that is not a key of the scope, and so may collide with one
   */
  private void checkName(Scope scope, Literal.Text name, @Nullable String made) throws BadValue {
    if (made == null && allowed.contains(name)) {
      return;
    }
    String key =
        Names.canonical(scope.group == null ? ModuleNames.read(name) : ModuleNames.readInner(name));
    Literal.Field written = scope.written.values().get(key);
    Member earlier = scope.members.get(key);
    GroupArgument taken = scope.arguments.get(key);
    Literal other =
        written != null
            ? written.key()
            : earlier != null ? earlier.written.key() : taken != null ? taken.take.name() : null;
    if (made != null && other != null) {
      throw new BadValue(
          "%s %s collides with the name that line %d gives"
              .formatted(made, name.found(), other.place().line()),
          name);
    }
    if (scope.group != null) {
      allowed.add(name);
    }
  }

  /** Finds the member's type, and the modules inside it. */
  private void open(Member member) throws BadPatch {
    try {
      Literal type = member.mistakes.isEmpty() ? typeOf(member) : null;
      GroupDefinition group = type == null ? null : group(member, type);
      if (type != null && group != null) {
        use(member, group, type);
        return;
      }
      member.type = type == null ? null : moduleType(member, type);
    } catch (BadValue e) {
      member.refuse(e);
    }
    if (++modules > GraphReader.MAX_MODULES) {
      throw pastLimit(member, "1,000 modules");
    }
    if (member.type instanceof VoicePlan.HolderType && !member.scope.graph().isVoice()) {
      openVoices(member, member.type);
    }
  }

  /** A parameter of a group may give the type, unless its name is that of a type. */
  private @Nullable Literal typeOf(Member member) throws BadValue {
    if (!member.isOverridden("type")
        && member.fields().get("type") instanceof Literal.Text written
        && (catalog.lookUp(Names.canonical(written.value())).isPresent()
            || findGroup(member, Names.canonical(written.value())).isPresent())) {
      return written;
    }
    Literal type = binder.constant(member, "type");
    if (type != null && type.place().isMessage()) {
      throw new BadValue("only the patch can name a module's type", type);
    }
    return type;
  }

  private Optional<GroupDefinition> findGroup(Member member, String type) {
    return member.scope.library.find(type, member.scope.writtenIn(), catalog);
  }

  private @Nullable GroupDefinition group(Member member, Literal type) throws BadValue {
    String name = Names.canonical(type.text("a module type"));
    GroupDefinition found = findGroup(member, name).orElse(null);
    if (found != null || !name.equals(GroupDefinition.INLINE) || catalog.lookUp(name).isPresent()) {
      return found;
    }
    return GroupDefinition.read(
        member.written.key(), new Section(member.fields(), member.mistakes), member.scope.library);
  }

  private ModuleType moduleType(Member member, Literal type) throws BadValue {
    String name = Names.canonical(type.text("a module type"));
    return catalog
        .lookUp(name)
        .orElseThrow(
            () ->
                Catalog.unknownType(
                    type,
                    Stream.concat(
                        catalog.types().stream().map(ModuleType::name),
                        member.scope.library.names())));
  }

  private void use(Member member, GroupDefinition group, Literal type) throws BadPatch {
    hasExpanded = true;
    if (++uses > MAX_USES) {
      throw pastLimit(member, "1,000 uses of groups");
    }
    Scope inner = new Scope(member, group, GroupLibrary.nest(member.scope.holders, group, type));
    member.inner = inner;
    group.takes().forEach((key, take) -> inner.arguments.put(key, new GroupArgument(member, take)));
    fill(inner, member.takeOverrides(inner.arguments::containsKey));
  }

  /** The default voice is written out only when something in it is changed. */
  private void openVoices(Member member, ModuleType type) throws BadPatch {
    Literal written = member.fields().get("modules");
    ModulePlan described = catalog.describe(type);
    List<ValueOverride> inside =
        member.takeOverrides(key -> described.parameter(key).isPresent()).stream()
            .map(each -> each.path().first().equals("modules") ? each.rest() : each)
            .toList();
    if (written == null && !inside.isEmpty()) {
      written = requireNonNull(described.voicePlan()).literal();
    }
    if (written instanceof Literal.Fields voice && !member.isOverridden("modules")) {
      member.inner = new Scope(member, voice);
      fill(member.inner, inside);
    }
  }

  /** It points at the module of the patch itself that holds the one too many. */
  private BadPatch pastLimit(Member member, String limit) {
    Member owner = member.scope.owner;
    if (owner != null) {
      return pastLimit(owner, limit);
    }
    return hasExpanded
        ? new BadPatch(
            member.written.key().place(),
            "with its copies and groups written out, the patch passes the limit of " + limit)
        : new BadPatch(member.scope.written.place(), "there are more than the limit of " + limit);
  }
}
