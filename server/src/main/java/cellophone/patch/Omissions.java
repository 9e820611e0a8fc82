package cellophone.patch;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What a leniently read patch does without. Its source still has all of it.
 *
 * @param causes the modules that cannot be declared or do not fit, by canonical name
 * @param dependents the modules that cannot do without one of those
 * @param reduced the modules that play, but lack a source of one of their inputs
 * @param others the mistakes outside the modules, such as a scene's file that is missing
 */
public record Omissions(
    SortedMap<String, Mistake> causes,
    SortedSet<String> dependents,
    Set<String> reduced,
    List<Mistake> others) {
  public static final Omissions NONE = of(Map.of());

  /** The reason given for a reference to a module that is left out. Users never see it. */
  static final String LEFT_OUT = "its source is left out";

  public static Omissions of(Map<String, Mistake> causes) {
    return new Omissions(new TreeMap<>(causes), new TreeSet<>(), Set.of(), List.of());
  }

  public boolean isEmpty() {
    return causes.isEmpty() && others.isEmpty();
  }

  /** Whether the module of that canonical name is left out. */
  public boolean has(String module) {
    return causes.containsKey(module) || dependents.contains(module);
  }

  /** Whether a canonical address, which names no copies, belongs to a module that is left out. */
  public boolean hasAddress(String address) {
    return !causes.isEmpty() && !ModulePath.ofAddress(address).longestPrefix(this::has).isEmpty();
  }

  /** All the modules that are left out, sorted. */
  public List<String> modules() {
    return Stream.concat(causes.keySet().stream(), dependents.stream()).sorted().toList();
  }

  Omissions withCauses(Map<String, Mistake> all) {
    return new Omissions(new TreeMap<>(all), dependents, reduced, others);
  }

  Omissions withOthers(List<Mistake> more) {
    return new Omissions(
        causes,
        dependents,
        reduced,
        Stream.concat(others.stream(), more.stream()).distinct().toList());
  }
}
