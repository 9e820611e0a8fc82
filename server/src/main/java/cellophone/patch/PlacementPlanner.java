package cellophone.patch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import cellophone.api.Audio;
import cellophone.api.BadValue;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.api.Values;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Works out which machine of a cluster makes which sound, and which values must be sent round. */
final class PlacementPlanner {
  private final Map<String, ModulePlan> plans;
  private final ClusterSettings machines;
  private final Section keys;

  /** For each edge, the machines that have it. */
  private final Map<String, Set<String>> edges = new HashMap<>();

  /** Mistakes go to the section. */
  PlacementPlanner(Map<String, ModulePlan> plans, ClusterSettings machines, Section keys) {
    this.plans = plans;
    this.machines = machines;
    this.keys = keys;
    plans.values().stream()
        .filter(plan -> plan.type() instanceof Catalog.IoType)
        .forEach(plan -> edges.put(plan.key(), machines.named(plan.fields(), keys)));
  }

  /** For a patch that has no other mistake. The streams are this machine's. */
  Placement place(List<Patch.PermanentStream> streams, List<WhenRule> rules, Catalog catalog) {
    if (machines.machines().isEmpty()) {
      return Placement.whole(plans);
    }
    plans.values().forEach(this::refuseWhatWouldCross);
    List<Placement.RelayPlan> relays =
        Stream.concat(
                plans.values().stream().flatMap(ModulePlan::sources),
                rules.stream().map(WhenRule::source))
            .filter(this::isRelayed)
            .distinct()
            .map(source -> new Placement.RelayPlan(source, relay(source, catalog), senders(source)))
            .toList();
    String here = machines.localMachine();
    if (here == null) {
      return Placement.whole(plans);
    }
    Map<String, ModulePlan> built = new LinkedHashMap<>();
    relays.forEach(each -> built.put(each.relay().key(), each.relay()));
    plans.forEach(
        (key, plan) -> built.put(key, plan.reading(from -> Placement.viaRelay(from, relays))));
    Set<String> needed = neededBy(here);
    streams.forEach(stream -> gather(stream.from().module(), needed));
    relays.stream()
        .filter(each -> each.senders().contains(here))
        .forEach(each -> gather(each.from().module(), needed));
    return new Placement(
        Collections.unmodifiableMap(built),
        edges.keySet().stream().filter(key -> !isOn(key, here)).collect(toSet()),
        plans.keySet().stream()
            .filter(key -> plan(key).isAudio() && !needed.contains(key))
            .collect(toSet()),
        relays);
  }

  private ModulePlan plan(String key) {
    return requireNonNull(plans.get(key));
  }

  private Shape<?> shape(PortRef source) {
    return plan(source.module()).output(source.port()).orElseThrow().shape();
  }

  private boolean isOn(String key, String machine) {
    return edges.getOrDefault(key, machines.machines().keySet()).contains(machine);
  }

  private boolean isRelayed(PortRef source) {
    return plan(source.module()).isAudio() && shape(source).kind() == Values.class;
  }

  private ModulePlan relay(PortRef source, Catalog catalog) {
    // No module of the patch has a point in its name.
    return catalog.standIn(
        source.module() + "." + source.port(), new ValueRelay(shape(source).as(Values.class)));
  }

  /** What the control stage and that machine's edges read. */
  private Set<String> neededBy(String machine) {
    Set<String> needed = new HashSet<>(Set.of(Catalog.MASTER));
    plans.values().stream()
        .filter(plan -> edges.containsKey(plan.key()) ? isSink(plan) : !plan.isAudio())
        .filter(plan -> isOn(plan.key(), machine))
        .forEach(plan -> gather(plan.key(), needed));
    return needed;
  }

  private static boolean isSink(ModulePlan edge) {
    return !edge.inputs().isEmpty();
  }

  /** Adds the module, and all that must run on the same machine for it. */
  private Set<String> gather(String key, Set<String> found) {
    Deque<String> next = new ArrayDeque<>(List.of(key));
    while (!next.isEmpty()) {
      ModulePlan plan = plan(next.pop());
      if (found.add(plan.key())) {
        plan.sources()
            .filter(source -> plan(source.module()).isAudio() && !isRelayed(source))
            .forEach(source -> next.push(source.module()));
      }
    }
    return found;
  }

  /** The sound cards' inputs that a module hears. */
  private Stream<ModulePlan> microphones(String key) {
    return gather(key, new TreeSet<>()).stream()
        .filter(edges::containsKey)
        .map(this::plan)
        .filter(edge -> !isSink(edge) && edge.outputs().get(0).shape().kind() == Audio.class);
  }

  /** Those with the inputs that it hears; and of them, those that make its sound anyway. */
  private Set<String> senders(PortRef source) {
    ModulePlan maker = plan(source.module());
    Set<String> able = new TreeSet<>(machines.machines().keySet());
    microphones(maker.key()).forEach(input -> able.removeIf(each -> !isOn(input.key(), each)));
    if (able.isEmpty()) {
      refuse(maker, "it hears inputs of different machines, and sound does not cross the network");
    }
    Set<String> sources = gather(maker.key(), new HashSet<>());
    if (sources.size() > 1) {
      sources.remove(maker.key());
    }
    Set<String> playing = new TreeSet<>(able);
    playing.removeIf(each -> !neededBy(each).containsAll(sources));
    return playing.isEmpty() ? able : playing;
  }

  private void refuseWhatWouldCross(ModulePlan plan) {
    if (edges.containsKey(plan.key())) {
      microphones(plan.key())
          .filter(
              input ->
                  Collections.disjoint(
                      requireNonNull(edges.get(input.key())),
                      requireNonNull(edges.get(plan.key()))))
          .forEach(
              input ->
                  refuse(
                      plan,
                      "the input '%s' is on another machine, and sound does not cross the network"
                          .formatted(input.name())));
    } else if (!plan.isAudio()) {
      plan.sources()
          .filter(source -> plan(source.module()).isAudio() && !isRelayed(source))
          .filter(source -> shape(source).kind() != Notes.class)
          .forEach(
              source ->
                  refuse(
                      plan,
                      "in a cluster only values can come back from '%s', since its sound is each machine's own"
                          .formatted(plan(source.module()).name())));
    }
  }

  private void refuse(ModulePlan plan, String why) {
    keys.refuse(new BadValue(why, plan.fields()));
  }
}
