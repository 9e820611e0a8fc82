package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Frame;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Place;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a patch's modules came of its copies and groups. All paths are canonical and lead from the
 * patch, also through voices: {@code wood3/voice}, {@code keys/string2}. It does not change.
 */
public final class Composition {
  /** For modules that are declared outside any patch. */
  static final Composition NONE = plain();

  /**
   * Where a module is written.
   *
   * @param keys the canonical keys that lead to it from the top of its file
   * @param group the name of the definition that it lies in, whose place tells the file; or null
   */
  public record Location(List<String> keys, Literal.@Nullable Text group) {}

  /** A rule of a used group, in the patch's names. */
  record Rule(Member use, Literal literal) {}

  private final Scope scope;
  private final Literal.Fields modules;
  private final Includes.Result includes;
  private final Map<String, Member> members;
  private final List<Rule> rules;
  private final Map<String, GroupUse> groups = new LinkedHashMap<>();
  private final Map<String, List<String>> copies = new LinkedHashMap<>();

  /** By the address of a group's parameter or action: what a change to it is passed on to. */
  private final Map<String, List<String>> feeds = new HashMap<>();

  Composition(
      Scope scope,
      Literal.Fields modules,
      Includes.Result includes,
      Map<String, Member> members,
      List<Rule> rules) {
    this.scope = scope;
    this.modules = modules;
    this.includes = includes;
    this.members = members;
    this.rules = rules;
    for (Member member : members.values()) {
      if (member.copyOf != null) {
        String shared = member.scope.path().child(Names.canonical(member.copyOf)).toString();
        copies.computeIfAbsent(shared, key -> new ArrayList<>()).add(member.key);
      }
      if (member.inner != null && member.inner.group != null) {
        GroupUse use = use(member, member.inner, member.inner.group);
        groups.put(member.key, use);
        feeds.put(member.address(Parameter.Action.NOTE.name()), use.notes());
        use.parameters().forEach((key, wiring) -> feeds.put(member.address(key), wiring.feeds()));
      }
    }
  }

  private static Composition plain() {
    Literal.Fields none = Literals.emptyFields(Place.MESSAGE);
    GroupLibrary library = new GroupLibrary(null);
    return new Composition(
        new Scope(none, library),
        none,
        new Includes.Result(library, Map.of()),
        Map.of(),
        List.of());
  }

  private static GroupUse use(Member member, Scope inner, GroupDefinition group) {
    Map<String, Class<? extends Frame>> inputs = new LinkedHashMap<>();
    Map<String, GroupUse.Wiring> parameters = new LinkedHashMap<>();
    Set<String> notes = new LinkedHashSet<>();
    inner.arguments.forEach(
        (key, argument) -> {
          Class<? extends Frame> kind = argument.take.kind();
          if (kind == null) {
            parameters.put(
                key,
                new GroupUse.Wiring(
                    argument.take.fallback(),
                    List.copyOf(argument.feeds),
                    Collections.unmodifiableMap(argument.followers),
                    List.copyOf(argument.shapes)));
            return;
          }
          inputs.put(key, kind);
          for (String input : argument.feeds) {
            notes.add(
                ParameterPath.ofAddress(input)
                    .orElseThrow()
                    .module()
                    .parameter(Parameter.Action.NOTE.name())
                    .address());
          }
        });
    return new GroupUse(
        member.definesItsGroup() ? GroupDefinition.INLINE : group.key(),
        group.help(),
        group.name().place(),
        member.written.key().place(),
        member.out(),
        inputs,
        parameters,
        List.copyOf(notes));
  }

  /** The uses of groups, by path, each before those inside it. */
  public Map<String, GroupUse> groups() {
    return Collections.unmodifiableMap(groups);
  }

  /** The paths of all copies, by the path that they share. */
  public Map<String, List<String>> copies() {
    return Collections.unmodifiableMap(copies);
  }

  /** Whether the patch has neither groups nor copies. */
  public boolean isPlain() {
    return groups.isEmpty() && copies.isEmpty();
  }

  /** The module as it stands in its file, which all its copies and all uses of its group share. */
  public Optional<Literal.Field> origin(String path) {
    return member(path).map(member -> member.written);
  }

  /** Empty if the patch does not write the module out, as one of a default voice. */
  public Optional<Location> locate(ModulePath module) {
    return member(module.toString()).map(Member::location);
  }

  /** The number of the innermost copy that the module is or lies in; 0 if there is none. */
  public int copyNumber(ModulePath module) {
    return member(module.toString()).map(member -> member.n).orElse(0);
  }

  /** What a canonical address means: itself, or if it names copies, the address in each of them. */
  public List<String> expand(String address) {
    List<String> all = new ArrayList<>();
    if (!copies.isEmpty()) {
      expand(scope, ModulePath.ofAddress(address), all);
    }
    return all.isEmpty() ? List.of(address) : all;
  }

  private static void expand(Scope scope, ModulePath rest, List<String> into) {
    Member single = scope.members.get(rest.first());
    List<Member> named = single != null ? List.of(single) : scope.copies.get(rest.first());
    if (named == null && scope.owner != null) {
      into.add(scope.path().resolve(rest).address());
    }
    for (Member member : named == null ? List.<Member>of() : named) {
      if (member.inner == null) {
        into.add(member.path.resolve(rest.rest()).address());
      } else {
        expand(member.inner, rest.rest(), into);
      }
    }
  }

  /**
   * The address that reaches this one in all copies: {@code /wood/pitch} for {@code /wood3/pitch}.
   */
  public String shared(String address) {
    if (copies.isEmpty()) {
      return address;
    }
    List<String> names = new ArrayList<>(ModulePath.ofAddress(address).names());
    Scope inner = scope;
    for (int i = 0; inner != null && i < names.size(); i++) {
      Member member = inner.members.get(Names.canonical(names.get(i)));
      if (member != null && member.copyOf != null) {
        names.set(i, member.copyOf);
      }
      inner = member == null ? null : member.inner;
    }
    return new ModulePath(names).address();
  }

  /**
   * The settings that a change to a group's parameter is passed on to; none for any other address.
   */
  public List<String> feeds(String address) {
    return feeds.getOrDefault(address, List.of());
  }

  /**
   * All the settings whose value the patch takes or works out from the parameter at that address.
   */
  Set<String> dependents(String address) {
    Set<String> all = new HashSet<>();
    Deque<String> next = new ArrayDeque<>(List.of(address));
    while (!next.isEmpty()) {
      ParameterPath path = ParameterPath.ofAddress(next.pop()).orElseThrow();
      GroupUse use = groups.get(path.module().toString());
      GroupUse.Wiring wiring = use == null ? null : use.parameters().get(path.name());
      if (wiring != null) {
        Stream.concat(wiring.feeds().stream(), wiring.shapes().stream())
            .filter(all::add)
            .forEach(next::add);
      }
    }
    return all;
  }

  /** The number of groups that the module at that path lies in. */
  public int depth(ModulePath path) {
    int depth = 0;
    for (int length = 1; length < path.names().size(); length++) {
      depth +=
          groups.containsKey(new ModulePath(path.names().subList(0, length)).toString()) ? 1 : 0;
    }
    return depth;
  }

  /** A scene's value for that address, with the number of the copy that the address lies in. */
  Literal valueAt(String address, Literal value) throws BadValue {
    if (copies.isEmpty()) {
      return value;
    }
    int n = copyNumber(ModulePath.ofAddress(address).longestPrefix(members::containsKey));
    return requireNonNullElse(
        new Binder(modules.place()).setting(value, new BindingSite(scope, n, scope, address)),
        value);
  }

  /** The key of the patch's module that an address belongs to, or else its first part. */
  public String moduleOf(String address) {
    if (isPlain() && address.startsWith("/")) {
      // Scenes ask this for each of their entries, which may be tens of thousands.
      int end = address.indexOf('/', 1);
      return address.substring(1, end < 0 ? address.length() : end);
    }
    ModulePath parts = ModulePath.ofAddress(address);
    ModulePath module = parts.longestPrefix(modules.values()::containsKey);
    return module.isEmpty() ? parts.first() : module.toString();
  }

  /**
   * What may follow a module's name in an address: its parameters, and the modules of its group.
   */
  public List<String> namesUnder(ModulePlan module) {
    Scope inner = member(module.key()).map(member -> member.inner).orElse(null);
    return Stream.concat(
            module.parameters().stream().map(Parameter::name),
            inner == null || inner.isVoice() ? Stream.empty() : inner.members.keySet().stream())
        .toList();
  }

  /** Whether every name of a source leads to the same modules in both. */
  boolean hasSameNames(Composition other) {
    return copies.equals(other.copies) && outs().equals(other.outs());
  }

  private List<String> outs() {
    return groups.values().stream().map(GroupUse::out).toList();
  }

  Optional<Member> member(String path) {
    return Optional.ofNullable(members.get(path));
  }

  /** The patch's own modules and names. */
  Scope scope() {
    return scope;
  }

  /** The patch's modules, written out, with flags and edits applied. */
  Literal.Fields modules() {
    return modules;
  }

  Includes.Result includes() {
    return includes;
  }

  List<Rule> rules() {
    return rules;
  }
}
