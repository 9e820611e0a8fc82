package cellophone.explore;

import cellophone.measures.Measures;
import cellophone.takes.Outcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * One take that has ended.
 *
 * @param set the values that differ from the patch's file, in the order in which they apply
 */
record Take(Search.Point point, long seed, Map<String, Axis.Value> set, Outcome<Measures> outcome) {
  static final Comparator<Take> BEST_FIRST =
      Comparator.comparing(Take::hasFailed)
          .thenComparing(Comparator.comparingDouble(Take::score).reversed())
          .thenComparingInt(take -> take.point.number());

  boolean hasFailed() {
    return outcome instanceof Outcome.Failed;
  }

  double score() {
    return outcome instanceof Outcome.Done<Measures> done ? Score.of(done.result()) : 0;
  }

  /** That of its files. */
  String name() {
    return name(point);
  }

  static String name(Search.Point point) {
    return "take" + point.number();
  }

  /** What makes {@code run} or {@code render} play it. */
  List<String> flags(Plan plan) {
    List<String> flags = new ArrayList<>(plan.flags());
    flags.addAll(List.of("--seed", Long.toString(seed)));
    set.forEach((address, value) -> flags.addAll(List.of("--set", address + "=" + value.text())));
    return flags;
  }
}
