package cellophone.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.partitioningBy;

import cellophone.api.Audio;
import cellophone.patch.Literals;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.patch.TempoModule;
import cellophone.recordings.RecordingSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;

/**
 * Builds the graph of a patch, and the swap that puts it in place of the playing one. It keeps
 * every running module whose shape is unchanged, and carries parameter values over to the others.
 */
final class GraphBuilder {
  private final Graph old;
  private final Patch patch;
  private final EngineContext context;
  private final Map<String, Node> nodes = new LinkedHashMap<>();
  private final SwapSteps steps = new SwapSteps();

  GraphBuilder(Graph old, Patch patch, EngineContext context) {
    this.old = old;
    this.patch = patch;
    this.context = context;
  }

  /**
   * @param serial the serial of the request, which tells later commands from earlier ones
   */
  GraphSwap build(long serial, Stage control, Stage audio) {
    Map<String, ModulePlan> plans = patch.placement().modules();
    plans.values().forEach(this::makeNode);
    plans.values().forEach(plan -> inheritValues(plan, serial));
    new GroupValueCarrier(old, patch, nodes, steps).inherit(serial);
    Wiring wiring =
        new WiringBuilder(old.wiring(), plans, nodes, context.audio(), false, steps).build();
    plans.values().forEach(plan -> readAhead(plan, wiring));
    GraphSwap swap = new GraphSwap(new Graph(patch, wiring), steps);
    replaceNodes(swap, control, audio);
    return swap;
  }

  private void makeNode(ModulePlan plan) {
    Node before = old.nodes().get(plan.key());
    boolean kept =
        before != null
            && !before.recovery().isAbandoned()
            && old.patch().seed() == patch.seed()
            && plan.buildsSameAs(old.plan(plan.key()));
    Node node = kept ? old.node(plan.key()) : new Node(plan, context, null);
    nodes.put(plan.key(), node);
    boolean idle = patch.placement().idle().contains(plan.key());
    if (!kept) {
      node.idle(idle);
    } else if (node.isAudio()) {
      handOverFiles(node, old.plan(plan.key()), plan);
      // A module that becomes idle plays on until its readers have faded out.
      (idle ? steps.afterFade : steps.audio).add(now -> node.idle(idle));
    }
  }

  /**
   * A module that stays gets the new files of its folders, so that the notes and grains that sound
   * go on.
   */
  private void handOverFiles(Node node, ModulePlan was, ModulePlan plan) {
    List<RecordingSet> files = plan.recordings().toList();
    if (files.stream()
        .map(RecordingSet::recordings)
        .toList()
        .equals(was.recordings().map(RecordingSet::recordings).toList())) {
      return;
    }
    if (node.processor() instanceof RecordingSet.Follower follower) {
      Runnable change = follower.prepare(files.get(0));
      steps.audio.add(now -> change.run());
    }
    for (VoiceGraph voice : node.setup().graphs()) {
      Map<String, ModulePlan> before = requireNonNull(was.voicePlan()).modules();
      requireNonNull(plan.voicePlan())
          .modules()
          .forEach(
              (key, inner) ->
                  handOverFiles(voice.node(key), requireNonNull(before.get(key)), inner));
    }
  }

  private void inheritValues(ModulePlan plan, long serial) {
    Node node = requireNonNull(nodes.get(plan.key()));
    ModulePlan was = old.wiring().predecessorOf(node);
    if (was == null) {
      return;
    }
    for (Parameter parameter : plan.parameters()) {
      LiveParameter next = node.parameters().get(parameter.name());
      LiveParameter earlier = old.node(plan.key()).parameters().get(parameter.name());
      if (next instanceof LiveNumber number && earlier instanceof LiveNumber last) {
        steps.of(node).add(now -> number.inherit(last, (Parameter.Numeric) parameter, serial));
      } else if (next instanceof LiveSetting<?> live && earlier instanceof LiveSetting<?> last) {
        Parameter.Setting<?> setting = (Parameter.Setting<?>) parameter;
        boolean edited =
            !(was.parameter(setting.name()).orElseThrow() instanceof Parameter.Settable then
                && Objects.equals(then.writtenValue(), setting.writtenValue()));
        steps.of(node).add(now -> live.inherit(last, edited ? setting.value() : null, serial));
      }
    }
    if (!Literals.toPlain(was.fields()).equals(Literals.toPlain(plan.fields()))) {
      steps.of(node).add(now -> node.parameters().markDirty());
    }
  }

  /**
   * Runs a source early for a new module that reads ahead, provided that the source is new too, has
   * no inputs and feeds nothing else.
   */
  private void readAhead(ModulePlan plan, Wiring wiring) {
    Node node = wiring.node(plan.key());
    for (ModulePlan.Input input : plan.expandedInputs()) {
      Audio early = node.setup().early.get(node.setup().inlets.get(input.name()));
      for (PortRef source : early == null ? List.<PortRef>of() : input.sources()) {
        Node writer = wiring.node(source.module());
        long readers =
            wiring.plans().values().stream()
                .flatMap(each -> each.expandedInputs().stream())
                .flatMap(each -> each.sources().stream())
                .filter(each -> each.module().equals(source.module()))
                .count();
        if (readers == 1
            && writer.setup().inlets.isEmpty()
            && !writer.setup().isClocked()
            && !old.wiring().contains(writer)
            && !old.wiring().contains(node)) {
          ((AudioOutlet) requireNonNull(wiring.outlet(source))).runEarly(requireNonNull(early));
        }
      }
    }
  }

  /** Gives each stage its new nodes. Replaced audio modules play on until they have faded out. */
  private void replaceNodes(GraphSwap swap, Stage control, Stage audio) {
    Wiring wiring = swap.graph.wiring();
    for (Node node : old.nodes().values()) {
      if (!wiring.contains(node)) {
        steps.of(node).add(now -> (node.isAudio() ? audio : control).takeBackCommands(node));
      }
    }
    List<Node> audioNodes = nodes.values().stream().filter(Node::isAudio).toList();
    List<Node> controlNodes = nodes.values().stream().filter(node -> !node.isAudio()).toList();
    List<Node> duringFade = new ArrayList<>();
    Set<Node> seen = new HashSet<>();
    audioNodes.forEach(node -> addAfterSources(node, wiring, seen, duringFade));
    steps.control.add(install(swap, control, controlNodes, List.of()));
    steps.audio.add(install(swap, audio, duringFade, List.of(old.wiring(), wiring)));
    steps.afterFade.add(install(swap, audio, audioNodes, List.of(wiring)));
  }

  private LongConsumer install(
      GraphSwap swap, Stage stage, List<Node> ordered, List<Wiring> wirings) {
    Map<Boolean, List<Node>> keepsTempo =
        ordered.stream().collect(partitioningBy(node -> node.type() instanceof TempoModule));
    GraphRunner runner =
        new GraphRunner(
            requireNonNull(keepsTempo.get(false)),
            withAudio -> BranchPlanner.plan(withAudio, wirings, context.sharedAudio()),
            context.audio().block());
    GraphRunner forTempo =
        new GraphRunner(requireNonNull(keepsTempo.get(true)), context.audio().block());
    return now -> stage.install(swap.graph.nodes(), runner, forTempo, swap.time);
  }

  /** Orders a node after its audio sources in both the new and the old wiring. */
  private void addAfterSources(Node node, Wiring wiring, Set<Node> seen, List<Node> ordered) {
    if (seen.add(node)) {
      for (Wiring each : List.of(wiring, old.wiring())) {
        for (Node source : each.audioSources(node)) {
          addAfterSources(source, wiring, seen, ordered);
        }
      }
      ordered.add(node);
    }
  }
}
