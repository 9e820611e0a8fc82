package cellophone.patch;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Orders modules so that formulas, and followers that act on their source's sample, run after their
 * sources. In a loop that cannot be, so there they are made to read in the next block.
 */
final class RunOrder {
  private RunOrder() {}

  /** The plans must be in an order that suits their inputs, and keep it where they can. */
  static Map<String, ModulePlan> of(Map<String, ModulePlan> plans) {
    Map<String, Integer> loops = loops(sourcesOf(plans));
    Map<String, ModulePlan> marked = new LinkedHashMap<>();
    plans.forEach((key, plan) -> marked.put(key, withLoopsMarked(plan, loops)));
    Map<String, ModulePlan> ordered = new LinkedHashMap<>();
    for (String key : postOrder(plans.keySet(), sourcesOf(marked), new HashSet<>())) {
      ordered.put(key, requireNonNull(marked.get(key)));
    }
    return Collections.unmodifiableMap(ordered);
  }

  /** Any loop through a hidden formula also passes its follower, and one delay is enough. */
  private static ModulePlan withLoopsMarked(ModulePlan plan, Map<String, Integer> loops) {
    Integer own = requireNonNull(loops.get(plan.key()));
    ModulePlan marked =
        plan.withFollows(
            follow ->
                own.equals(loops.get(follow.source().module()))
                    ? follow.withTiming(Follow.Timing.NEXT_BLOCK)
                    : follow);
    FormulaPlan formulas =
        plan.formulas()
            .withSources(
                source ->
                    source.withLooped(
                        !plan.isHidden()
                            && !source.isOutside()
                            && own.equals(loops.get(source.port().module()))));
    return marked.withLinks(marked.follows(), formulas, plan.voicePlan());
  }

  /** For each module, those that must run before it. */
  private static Map<String, List<String>> sourcesOf(Map<String, ModulePlan> plans) {
    Map<String, List<String>> sources = new LinkedHashMap<>();
    for (ModulePlan plan : plans.values()) {
      List<String> own = new ArrayList<>();
      plan.inputs().forEach(input -> input.sources().forEach(port -> own.add(port.module())));
      plan.formulas()
          .wiredSources()
          .filter(source -> !source.looped())
          .forEach(source -> own.add(source.port().module()));
      for (Follow follow : new TreeMap<>(plan.follows()).values()) {
        if (follow.timing() != Follow.Timing.NEXT_BLOCK) {
          own.add(follow.source().module());
        }
      }
      own.removeIf(module -> !plans.containsKey(module));
      sources.put(plan.key(), own);
    }
    return sources;
  }

  /** Numbers the modules, so that those in one loop share a number (Kosaraju's algorithm). */
  private static Map<String, Integer> loops(Map<String, List<String>> sources) {
    Map<String, List<String>> readers = new HashMap<>();
    sources.forEach(
        (reader, all) ->
            all.forEach(
                source -> readers.computeIfAbsent(source, key -> new ArrayList<>()).add(reader)));
    List<String> order = postOrder(sources.keySet(), sources, new HashSet<>());
    Map<String, Integer> loops = new HashMap<>();
    Set<String> seen = new HashSet<>();
    for (int i = order.size() - 1; i >= 0; i--) {
      for (String key : postOrder(List.of(order.get(i)), readers, seen)) {
        loops.put(key, i);
      }
    }
    return loops;
  }

  /** A depth-first search without recursion, since a chain may be thousands long. */
  private static List<String> postOrder(
      Collection<String> roots, Map<String, List<String>> edges, Set<String> seen) {
    List<String> order = new ArrayList<>();
    Deque<String> path = new ArrayDeque<>();
    Deque<Iterator<String>> remaining = new ArrayDeque<>(List.of(roots.iterator()));
    while (!remaining.isEmpty()) {
      if (remaining.element().hasNext()) {
        String next = remaining.element().next();
        if (seen.add(next)) {
          path.push(next);
          remaining.push(edges.getOrDefault(next, List.of()).iterator());
        }
      } else {
        remaining.pop();
        if (!path.isEmpty()) {
          order.add(path.pop());
        }
      }
    }
    return order;
  }
}
