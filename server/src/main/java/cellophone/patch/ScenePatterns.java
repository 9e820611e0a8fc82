package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Names;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Finds the parameters that the patterns in scenes reach, as a message's pattern would. Each
 * pattern is matched once. Thread-safe.
 */
final class ScenePatterns {
  /** Such a slash may not be the one before the last part. */
  private static final Pattern SLASH_IN_BRACKETS = Pattern.compile("[\\[{][^\\]}]*/|\\{[^}]*]");

  /**
   * @param order its place among all the patch's parameters
   * @param shared the address that reaches it in all copies
   */
  private record Target(int order, String address, String shared) {}

  private final Map<String, ModulePlan> modules;
  private final Composition composition;
  private final Map<String, List<String>> matches = new HashMap<>();

  /** By the last part of the address, with its slash. It is filled for the first pattern. */
  private final Map<String, List<Target>> targets = new HashMap<>();

  private long work;

  ScenePatterns(Map<String, ModulePlan> modules, Composition composition) {
    this.modules = modules;
    this.composition = composition;
  }

  /** Whether no module is missing, for a mistake or because it is left out. */
  boolean hasAllModules() {
    return modules.keySet().containsAll(composition.modules().values().keySet());
  }

  /** The number of different patterns so far. */
  synchronized int count() {
    return matches.size();
  }

  /** The characters of each pattern so far, times the addresses that it has been tried on. */
  synchronized long work() {
    return work;
  }

  /** The canonical addresses that a canonical pattern reaches, in the order of the modules. */
  synchronized List<String> find(String pattern) throws BadValue {
    List<String> found = matches.get(pattern);
    if (found == null) {
      found = match(pattern);
      matches.put(pattern, found);
    }
    return found;
  }

  private List<String> match(String text) throws BadValue {
    if (targets.isEmpty()) {
      listTargets();
    }
    AddressPattern pattern = new AddressPattern(text);
    // Modules share few names of parameters, so testing those first spares most addresses.
    boolean endsInAName = text.contains("/") && !SLASH_IN_BRACKETS.matcher(text).find();
    AddressPattern name =
        new AddressPattern(endsInAName ? text.substring(text.lastIndexOf('/')) : "/*");
    List<Target> candidates =
        targets.entrySet().stream()
            .filter(named -> name.matches(named.getKey()))
            .flatMap(named -> named.getValue().stream())
            .toList();
    work += (long) text.length() * (targets.size() + candidates.size());
    return candidates.stream()
        .filter(target -> pattern.reaches(target.address, target.shared))
        .sorted(Comparator.comparingInt(Target::order))
        .map(Target::address)
        .toList();
  }

  private void listTargets() {
    int order = 0;
    for (ModulePlan module : modules.values()) {
      for (Parameter parameter : module.parameters()) {
        String address = module.path().resolve(parameter.path()).address();
        targets
            .computeIfAbsent(address.substring(address.lastIndexOf('/')), key -> new ArrayList<>())
            .add(new Target(order++, address, Names.canonical(composition.shared(address))));
      }
    }
  }
}
