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

/**
 * Decides which modules each machine of a cluster runs, and which values are relayed between them.
 */
final class PlacementPlanner {
  private final Map<String, ModulePlan> plans;
  private final ClusterSettings cluster;
  private final Section keys;

  /** For each I/O module, the machines that have it. */
  private final Map<String, Set<String>> ioMachines = new HashMap<>();

  /** Mistakes are reported to the section. */
  PlacementPlanner(Map<String, ModulePlan> plans, ClusterSettings cluster, Section keys) {
    this.plans = plans;
    this.cluster = cluster;
    this.keys = keys;
    plans.values().stream()
        .filter(plan -> plan.type() instanceof Catalog.IoType)
        .forEach(plan -> ioMachines.put(plan.key(), cluster.named(plan.fields(), keys)));
  }

  /** Call this only if the patch has no other mistake. The streams are this machine's. */
  Placement place(
      List<Patch.PermanentStream> streams,
      Automation automation,
      long seed,
      AudioSettings audio,
      Catalog catalog) {
    Map<String, ModulePlan> withRules = TempoModule.addTo(plans, catalog);
    if (!automation.form().isEmpty()) {
      FormWalk walk = new FormWalk(automation.form(), seed);
      withRules.put(FormModule.KEY, FormModule.plan(walk, Firing.lead(audio, cluster), catalog));
    }
    RuleModule.plans(automation.rules(), Firing.shortestLead(audio, cluster), catalog)
        .forEach(plan -> withRules.put(plan.key(), plan));
    if (cluster.machines().isEmpty()) {
      return Placement.allLocal(Collections.unmodifiableMap(withRules));
    }
    plans.values().forEach(this::refuseSoundAcrossMachines);
    List<Placement.RelayPlan> relays =
        withRules.values().stream()
            .flatMap(ModulePlan::sources)
            .filter(this::isRelayed)
            .distinct()
            .map(source -> new Placement.RelayPlan(source, relay(source, catalog), senders(source)))
            .toList();
    String local = cluster.localMachine();
    if (local == null) {
      return Placement.allLocal(Collections.unmodifiableMap(withRules));
    }
    Map<String, ModulePlan> modules = new LinkedHashMap<>();
    relays.forEach(each -> modules.put(each.relay().key(), each.relay()));
    withRules.forEach(
        (key, plan) ->
            modules.put(key, plan.withSources(from -> Placement.viaRelay(from, relays))));
    Set<String> needed = neededBy(local);
    streams.forEach(stream -> addWithSources(stream.from().module(), needed));
    relays.stream()
        .filter(each -> each.senders().contains(local))
        .forEach(each -> addWithSources(each.from().module(), needed));
    return new Placement(
        Collections.unmodifiableMap(modules),
        ioMachines.keySet().stream().filter(key -> !isOn(key, local)).collect(toSet()),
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
    return ioMachines.getOrDefault(key, cluster.machines().keySet()).contains(machine);
  }

  private boolean isRelayed(PortRef source) {
    return plan(source.module()).isAudio() && shape(source).kind() == Values.class;
  }

  private ModulePlan relay(PortRef source, Catalog catalog) {
    // The name cannot collide, since a patch's module names contain no dot.
    return catalog.implicitModule(
        source.module() + "." + source.port(), new ValueRelay(shape(source).as(Values.class)));
  }

  /** The modules that the control stage and that machine's I/O modules depend on. */
  private Set<String> neededBy(String machine) {
    Set<String> needed = new HashSet<>(Set.of(Catalog.MASTER));
    plans.values().stream()
        .filter(plan -> ioMachines.containsKey(plan.key()) ? isSink(plan) : !plan.isAudio())
        .filter(plan -> isOn(plan.key(), machine))
        .forEach(plan -> addWithSources(plan.key(), needed));
    return needed;
  }

  private static boolean isSink(ModulePlan io) {
    return !io.inputs().isEmpty();
  }

  /** Adds the module to the set, with every module that must run on the same machine to feed it. */
  private Set<String> addWithSources(String key, Set<String> found) {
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

  /** The sound card inputs that feed a module. */
  private Stream<ModulePlan> audioInputs(String key) {
    return addWithSources(key, new TreeSet<>()).stream()
        .filter(ioMachines::containsKey)
        .map(this::plan)
        .filter(io -> !isSink(io) && io.outputs().get(0).shape().kind() == Audio.class);
  }

  /**
   * The machines that have all the sound card inputs behind the port. Those that compute its sound
   * anyway are preferred.
   */
  private Set<String> senders(PortRef source) {
    ModulePlan producer = plan(source.module());
    Set<String> candidates = new TreeSet<>(cluster.machines().keySet());
    audioInputs(producer.key())
        .forEach(input -> candidates.removeIf(each -> !isOn(input.key(), each)));
    if (candidates.isEmpty()) {
      refuse(
          producer, "it hears inputs of different machines, and sound does not cross the network");
    }
    Set<String> sources = addWithSources(producer.key(), new HashSet<>());
    if (sources.size() > 1) {
      sources.remove(producer.key());
    }
    Set<String> playing = new TreeSet<>(candidates);
    playing.removeIf(each -> !neededBy(each).containsAll(sources));
    return playing.isEmpty() ? candidates : playing;
  }

  private void refuseSoundAcrossMachines(ModulePlan plan) {
    if (ioMachines.containsKey(plan.key())) {
      audioInputs(plan.key())
          .filter(
              input ->
                  Collections.disjoint(
                      requireNonNull(ioMachines.get(input.key())),
                      requireNonNull(ioMachines.get(plan.key()))))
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
