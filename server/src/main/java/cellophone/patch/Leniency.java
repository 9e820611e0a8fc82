package cellophone.patch;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** Decides what one reading of a patch may do without, and collects its {@link Omissions}. */
final class Leniency {
  private final Omissions known;
  private final boolean lenient;
  private final SortedMap<String, Mistake> causes;
  private final SortedSet<String> dependents = new TreeSet<>();
  private final Set<String> reduced = new HashSet<>();
  private final List<Mistake> others = new ArrayList<>();

  /**
   * @param known its causes are left out untried, and its other mistakes are tolerated
   * @param lenient whether new mistakes are tolerated too
   */
  Leniency(Omissions known, boolean lenient) {
    this.known = known;
    this.lenient = lenient;
    causes = new TreeMap<>(known.causes());
  }

  static Leniency strict() {
    return new Leniency(Omissions.NONE, false);
  }

  boolean isLenient() {
    return lenient;
  }

  boolean isLeftOut(String module) {
    return causes.containsKey(module) || dependents.contains(module);
  }

  void lostSource(String module) {
    reduced.add(module);
  }

  /** Whether the module's earlier plan may be reused. One that lacked a source may now have it. */
  boolean mayReuse(String module) {
    if (!known.reduced().contains(module)) {
      return true;
    } else if (!lenient) {
      reduced.add(module);
    }
    return !lenient;
  }

  /** Returns true if the module is left out for the mistakes that it was declared with. */
  boolean leavesOut(String module, List<Mistake> own) {
    if (own.isEmpty()) {
      return false;
    }
    boolean lacksSource = reduced.remove(module);
    if (own.stream().anyMatch(Leniency::isLeftOutSource)
        || (lacksSource && (lenient || known.dependents().contains(module)))) {
      dependents.add(module);
    } else if (lenient) {
      causes.put(module, GraphReader.rootCauses(own).stream().findFirst().orElse(own.get(0)));
    }
    return isLeftOut(module);
  }

  /** Whether the patch can be played despite a mistake that is outside the modules. */
  boolean tolerates(Mistake mistake) {
    if (isLeftOutSource(mistake)) {
      return true;
    }
    // A reload may have moved it to another line.
    return (lenient || known.others().stream().anyMatch(each -> each.why().equals(mistake.why())))
        && others.add(mistake);
  }

  private static boolean isLeftOutSource(Mistake mistake) {
    return mistake.why().equals(Omissions.LEFT_OUT);
  }

  Omissions omissions() {
    return new Omissions(causes, dependents, Set.copyOf(reduced), List.of()).withOthers(others);
  }
}
