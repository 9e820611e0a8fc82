package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.api.Names;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One mapping of modules with the names that they can see: the patch, a voice, or a used group. */
final class Scope {
  /** Leads to the patch's own modules from a voice that has one of the same name. */
  static final String OUTERMOST = Catalog.MASTER + ".modules.";

  /** The module that uses the group or has the voices; null for the patch. */
  final @Nullable Member owner;

  /** Null unless it is a group's. */
  final @Nullable GroupDefinition group;

  final Literal.Fields written;
  final GroupLibrary library;

  /** The groups that it is written in or used through, outermost first. */
  final List<GroupDefinition> holders;

  /** By canonical name, in the order of the file, with each copy by itself. */
  final Map<String, Member> members = new LinkedHashMap<>();

  /** By the canonical name that they share. */
  final Map<String, List<Member>> copies = new LinkedHashMap<>();

  /** What the use gives the group, by the canonical names that it takes. */
  final Map<String, GroupArgument> arguments = new LinkedHashMap<>();

  /**
   * Where names are looked for, in order. A voice sees all that is around it. A group sees its
   * voice and the patch, but not the groups that use it.
   */
  private final List<Scope> visible = new ArrayList<>();

  /** The patch's scope. */
  Scope(Literal.Fields written, GroupLibrary library) {
    this(null, null, written, library, List.of());
  }

  /** A voice's scope. */
  Scope(Member owner, Literal.Fields written) {
    this(owner, null, written, owner.scope.library, owner.scope.holders);
  }

  /** A group's scope. The group is the last of the holders. */
  Scope(Member owner, GroupDefinition group, List<GroupDefinition> holders) {
    this(owner, group, group.modules(), group.library(), holders);
  }

  private Scope(
      @Nullable Member owner,
      @Nullable GroupDefinition group,
      Literal.Fields written,
      GroupLibrary library,
      List<GroupDefinition> holders) {
    this.owner = owner;
    this.group = group;
    this.written = written;
    this.library = library;
    this.holders = holders;
    visible.add(this);
    if (owner != null) {
      owner.scope.visible.stream()
          .filter(each -> group == null || each.group == null)
          .forEach(visible::add);
    }
  }

  /** The number of the innermost copy that it lies in; 0 if there is none. */
  int n() {
    return owner == null ? 0 : owner.n;
  }

  /** The canonical path from the patch. */
  ModulePath path() {
    return owner == null ? ModulePath.EMPTY : owner.path;
  }

  /** The scope whose graph its modules join when they are written out: the patch or a voice. */
  Scope graph() {
    return group == null ? this : requireNonNull(owner).scope.graph();
  }

  boolean isVoice() {
    return owner != null && group == null;
  }

  /** The group that it is written in, if any. */
  @Nullable GroupDefinition writtenIn() {
    return holders.isEmpty() ? null : holders.get(holders.size() - 1);
  }

  /**
   * The nearest scope that has a module, copies, an input or a parameter of that canonical name.
   */
  @Nullable Scope declaring(String name) {
    for (Scope scope : visible) {
      if (scope.arguments.containsKey(name) || scope.hasModule(name)) {
        return scope;
      }
    }
    return null;
  }

  /** The input or parameter that the name means here, if it means one. */
  @Nullable GroupArgument argument(String name) {
    Scope declaring = declaring(name);
    return declaring == null ? null : declaring.arguments.get(name);
  }

  boolean hasModule(String name) {
    return members.containsKey(name)
        || copies.containsKey(name)
        || (isVoice() && name.equals(VoicePlan.NOTE));
  }

  /** All the names that can be seen from here, the nearest first. */
  Stream<String> names() {
    return visible.stream()
        .flatMap(
            scope ->
                Stream.of(
                    scope.arguments.keySet(),
                    scope.copies.keySet(),
                    scope.members.keySet(),
                    scope.isVoice() ? Set.of(VoicePlan.NOTE) : Set.<String>of()))
        .flatMap(Set::stream);
  }

  /** The canonical path within its graph. */
  ModulePath pathInGraph() {
    return path().after(graph().path());
  }

  /** What a module in the reader's graph calls something that is called {@code local} here. */
  String nameFor(Scope reader, String local) {
    String name =
        group == null ? local : requireNonNull(owner).keyInGraph.replace('/', '.') + "." + local;
    boolean hidden =
        !reader.equals(graph()) && reader.hasModule(Names.canonical(name.split("\\.", 2)[0]));
    return hidden ? OUTERMOST + name : name;
  }
}
