package cellophone.patch;

import cellophone.api.Names;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where a name such as {@code wood3.top.position} leads.
 *
 * @param module the key of a module in the graph. Whether there is one is not checked
 * @param rest the parts that are left, which name an output and a value
 */
record Source(String module, List<String> rest) {
  /** The modules that a name means in a graph: one, or all the copies that it names. */
  static List<Source> find(Scope graph, String name) {
    String key = Names.canonical(name);
    return find(
        graph,
        parts(
            key.startsWith(Scope.OUTERMOST) && !graph.isVoice()
                ? key.substring(Scope.OUTERMOST.length())
                : key));
  }

  private static List<String> parts(String name) {
    return List.of(name.split("\\.", -1));
  }

  private static List<Source> find(Scope scope, List<String> parts) {
    List<String> rest = parts.subList(1, parts.size());
    Member single = scope.members.get(parts.get(0));
    if (single != null) {
      return within(single, rest);
    }
    List<Member> members = scope.copies.get(parts.get(0));
    return members == null
        ? List.of(new Source(scope.pathInGraph().child(parts.get(0)).toString(), rest))
        : members.stream().flatMap(member -> within(member, rest).stream()).toList();
  }

  private static List<Source> within(Member member, List<String> rest) {
    String key = member.keyInGraph;
    Scope inner = member.inner;
    String next = rest.isEmpty() ? "" : rest.get(0);
    if (inner == null) {
      return List.of(new Source(key, rest));
    } else if (inner.isVoice()) {
      // A module of a voice is an output of the module that has the voices, named by its key.
      return inner.hasModule(next)
          ? find(inner, rest).stream()
              .map(each -> new Source(key, concat(List.of(each.module), each.rest)))
              .toList()
          : List.of(new Source(key, rest));
    }
    GroupArgument argument = inner.arguments.get(next);
    if (inner.hasModule(next) || (argument != null && argument.isJoined)) {
      return find(inner, rest);
    } else if ((argument != null && !argument.isInput()) || !member.mistakes.isEmpty()) {
      return List.of(new Source(key, rest));
    }
    return find(inner, concat(parts(member.out()), rest));
  }

  private static List<String> concat(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /** A name that leads here and nowhere else. */
  String name() {
    return String.join(".", concat(List.of(module), rest)).replace('/', '.');
  }
}
