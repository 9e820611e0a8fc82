package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Notes;
import cellophone.patch.Follow;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.Plain;
import cellophone.patch.Source;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Builds the graph of a patch, keeping every running module that the patch still describes. */
final class Builder {
  private final Graph old;
  private final Graph graph;
  private final Surroundings around;
  private final Swap swap;
  private final long serial;

  /** Steps of the readers, which come after those of the writers. */
  private final Map<Node, List<LongConsumer>> readerSteps = new LinkedHashMap<>();

  private final Map<Ring<?>, List<Link<?>>> readers = new HashMap<>();
  private final Map<Node, List<Node>> audioFeeds = new HashMap<>();

  /** By what this patch needs; a ring that is kept may be deeper. */
  private final Set<Outlet<?>> deep = new HashSet<>();

  private Builder(Graph old, Patch patch, Surroundings around, long serial) {
    this.old = old;
    this.around = around;
    this.serial = serial;
    graph =
        new Graph(patch, new LinkedHashMap<>(), new HashMap<>(), new HashMap<>(), new HashMap<>());
    swap = new Swap(graph);
  }

  /** The serial is that of the request, by which later commands are told from earlier ones. */
  static Swap build(
      Graph old, Patch patch, Surroundings around, long serial, Stage control, Stage audio) {
    Builder builder = new Builder(old, patch, around, serial);
    builder.makeNodes();
    builder.graph.plans().values().forEach(builder::wire);
    builder.connectWriters();
    builder.graph.plans().values().forEach(builder::readAhead);
    builder.readerSteps.forEach((node, steps) -> builder.swap.stepsOf(node).addAll(steps));
    builder.retire(control, audio);
    return builder.swap;
  }

  private void makeNodes() {
    Map<Source, Integer> depths = Route.depths(graph.plans(), around.audio(), false);
    for (ModulePlan plan : graph.plans().values()) {
      Node before = old.nodes().get(plan.key());
      boolean kept =
          before != null
              && !before.recovery().isLost()
              && old.patch().seed() == graph.patch().seed()
              && plan.buildsLike(old.plan(plan.key()));
      Node node = kept ? old.node(plan.key()) : new Node(plan, around, null);
      graph.nodes().put(plan.key(), node);
      readerSteps.put(node, new ArrayList<>());
      boolean idle = graph.patch().placement().idle().contains(plan.key());
      if (!kept) {
        node.idle(idle);
      } else if (node.isAudio()) {
        // What is no longer needed plays on until its readers have been faded out.
        (idle ? swap.lastSteps : swap.audioSteps).add(now -> node.idle(idle));
      }
      node.parts()
          .outlets
          .forEach(
              (port, outlet) -> {
                if (outlet instanceof FrameOutlet) {
                  int depth = depths.getOrDefault(new Source(plan.key(), port), 2);
                  if (depth > 2) {
                    deep.add(outlet);
                  }
                  Ring<?> ring = old.rings().get(outlet);
                  boolean fits = ring != null && ring.depth() >= depth;
                  graph.rings().put(outlet, fits ? ring : new Ring<>(outlet.shape(), depth));
                }
              });
    }
  }

  private void wire(ModulePlan plan) {
    Node node = graph.node(plan.key());
    Node before = old.nodes().get(plan.key());
    boolean succeeds =
        before != null && before.type().equals(node.type()) && before.isAudio() == node.isAudio();
    ModulePlan was = succeeds ? old.plan(plan.key()) : null;
    List<LongConsumer> steps = requireNonNull(readerSteps.get(node));
    for (ModulePlan.Input input : plan.ports()) {
      In<?> port = node.parts().inlets.get(input.name());
      if (port instanceof AudioInlet inlet) {
        List<AudioOutlet> sources = graph.audioSources(input);
        List<AudioOutlet> earlier =
            was != null && node.equals(before)
                ? old.audioSources(was.input(input.name()).orElseThrow())
                : sources;
        AudioInlet.Sources fading = AudioInlet.Sources.change(earlier, sources);
        AudioInlet.Sources settled = AudioInlet.Sources.change(sources, sources);
        steps.add(now -> inlet.connect(fading, now));
        swap.lastSteps.add(now -> inlet.connect(settled, now));
        feeds(node, sources);
        feeds(node, earlier);
      } else if (port instanceof Inlet<?> inlet) {
        Link<?>[] links =
            input.sources().stream()
                .map(source -> link(source, plan, input.name(), null))
                .toArray(Link<?>[]::new);
        steps.add(now -> inlet.connect(links));
      }
    }
    for (Parameter parameter : plan.parameters()) {
      Control control = node.controls().get(parameter.name());
      Control earlier = was == null ? null : old.node(plan.key()).controls().get(parameter.name());
      if (control instanceof Knob knob) {
        if (earlier instanceof Knob last) {
          steps.add(now -> knob.inherit(last, (Parameter.Dial) parameter, serial));
        }
        follow(plan, was, parameter.name(), knob, steps);
      } else if (control instanceof Choice<?> choice && earlier instanceof Choice<?> last) {
        Parameter.Setting<?> setting = (Parameter.Setting<?>) parameter;
        boolean edited =
            !(requireNonNull(was).parameter(setting.name()).orElseThrow()
                    instanceof Parameter.Valued then
                && Objects.equals(then.written(), setting.written()));
        steps.add(now -> choice.inherit(last, edited ? setting.value() : null, serial));
      }
    }
    if (was != null && !Plain.of(was.fields()).equals(Plain.of(plan.fields()))) {
      steps.add(now -> node.controls().stir());
    }
  }

  /**
   * Runs a new source early, where it has no input and feeds only a new module that asks for that.
   */
  private void readAhead(ModulePlan plan) {
    Node node = graph.node(plan.key());
    for (ModulePlan.Input input : plan.ports()) {
      Audio early = node.parts().early.get(node.parts().inlets.get(input.name()));
      for (Source source : early == null ? List.<Source>of() : input.sources()) {
        Node writer = graph.node(source.module());
        boolean alone =
            graph.plans().values().stream()
                    .flatMap(each -> each.ports().stream())
                    .flatMap(each -> each.sources().stream())
                    .filter(each -> each.module().equals(source.module()))
                    .count()
                == 1;
        if (alone
            && writer.parts().inlets.isEmpty()
            && !writer.parts().isClocked()
            && !old.nodes().containsValue(writer)
            && !old.nodes().containsValue(node)) {
          writer.runEarly(
              (AudioOutlet) requireNonNull(graph.outlet(source)), requireNonNull(early));
        }
      }
    }
  }

  private void follow(
      ModulePlan plan, @Nullable ModulePlan was, String name, Knob knob, List<LongConsumer> steps) {
    Follow follow = plan.follows().get(name);
    boolean asBefore = Objects.equals(follow, was == null ? null : was.follows().get(name));
    if (follow == null) {
      steps.add(now -> knob.follow(null, asBefore));
      return;
    }
    Link<?> link = link(follow.source(), plan, name, follow);
    Follower kept = old.followers().get(knob);
    Follower follower =
        kept != null && kept.reads(link) ? kept : new Follower(follow, link, around.audio());
    graph.followers().put(knob, follower);
    steps.add(now -> knob.follow(follower, asBefore));
  }

  private Link<?> link(Source source, ModulePlan reader, String input, @Nullable Follow follow) {
    FrameOutlet<?> outlet = (FrameOutlet<?>) requireNonNull(graph.outlet(source));
    Graph.Wire wire = new Graph.Wire(outlet, graph.node(reader.key()), input, follow);
    Link<?> link = old.links().get(wire);
    if (link == null || !link.ring().equals(graph.rings().get(outlet))) {
      Route route = Route.between(graph.plan(source.module()), reader, follow != null, false);
      link = newLink(outlet, source, route, wire.reader());
    }
    graph.links().put(wire, link);
    readers.computeIfAbsent(link.ring(), ring -> new ArrayList<>()).add(link);
    return link;
  }

  private <F extends Frame> Link<F> newLink(
      FrameOutlet<F> outlet, Source source, Route route, Node reader) {
    Ring<F> ring = ring(outlet);
    return new Link<>(
        ring, source, outlet.node(), route, reader, outlet.blank(ring), around.audio());
  }

  private void connectWriters() {
    // Links that are on their way out still hold their frames until they are closed.
    old.links()
        .forEach(
            (wire, link) -> {
              if (!link.equals(graph.links().get(wire))) {
                readers.computeIfAbsent(link.ring(), ring -> new ArrayList<>()).add(link);
              }
            });
    for (Node node : graph.nodes().values()) {
      for (Outlet<?> port : node.parts().outlets.values()) {
        if (port instanceof FrameOutlet<?> outlet) {
          swap.stepsOf(node).add(connect(outlet));
        }
      }
    }
    graph
        .links()
        .forEach(
            (wire, link) -> {
              FrameOutlet<?> outlet = (FrameOutlet<?>) wire.from();
              boolean news =
                  outlet.shape().kind() != Notes.class
                      && (!old.links().containsKey(wire) || wire.follow() != null);
              if (!link.equals(old.links().get(wire))) {
                swap.stepsOf(graph.node(link.source().module()))
                    .add(now -> link.open(now, news && outlet.isWritten()));
              }
            });
  }

  private <F extends Frame> LongConsumer connect(FrameOutlet<F> outlet) {
    Ring<F> ring = ring(outlet);
    Link<?>[] links = readers.getOrDefault(ring, List.of()).toArray(Link<?>[]::new);
    boolean budgeted = deep.contains(outlet);
    return now -> outlet.connect(ring, links, budgeted);
  }

  @SuppressWarnings("unchecked") // each ring was made from its outlet's shape
  private <F extends Frame> Ring<F> ring(FrameOutlet<F> outlet) {
    return (Ring<F>) requireNonNull(graph.rings().get(outlet));
  }

  /** Ends what is no longer wanted. Audio modules play on until they have been faded out. */
  private void retire(Stage control, Stage audio) {
    for (ModulePlan plan : old.plans().values()) {
      Node node = old.nodes().get(plan.key());
      if (node != null && !readerSteps.containsKey(node)) {
        swap.stepsOf(node).add(now -> (node.isAudio() ? audio : control).recall(node));
        for (ModulePlan.Input input : plan.ports()) {
          if (node.parts().inlets.get(input.name()) instanceof AudioInlet) {
            feeds(node, old.audioSources(input));
          }
        }
      }
    }
    old.links()
        .forEach(
            (wire, link) -> {
              if (!link.equals(graph.links().get(wire))) {
                Node reader = wire.reader();
                boolean fading = reader.isAudio() && !readerSteps.containsKey(reader);
                (fading ? swap.lastSteps : swap.stepsOf(reader)).add(now -> link.close());
              }
            });
    List<Node> sounding = graph.nodes().values().stream().filter(Node::isAudio).toList();
    List<Node> silent = graph.nodes().values().stream().filter(node -> !node.isAudio()).toList();
    List<Node> fading = new ArrayList<>();
    Set<Node> seen = new HashSet<>();
    sounding.forEach(node -> sourcesFirst(node, seen, fading));
    swap.controlSteps.add(install(control, silent));
    swap.audioSteps.add(install(audio, fading));
    swap.lastSteps.add(install(audio, sounding));
  }

  private LongConsumer install(Stage stage, List<Node> nodes) {
    Runner runner = new Runner(nodes, around.audio().block());
    Map<String, Node> byName = graph.nodes();
    return now -> stage.install(byName, runner);
  }

  private void feeds(Node node, List<AudioOutlet> sources) {
    sources.forEach(
        each -> audioFeeds.computeIfAbsent(node, n -> new ArrayList<>()).add(each.node()));
  }

  private void sourcesFirst(Node node, Set<Node> seen, List<Node> order) {
    if (seen.add(node)) {
      audioFeeds.getOrDefault(node, List.of()).forEach(each -> sourcesFirst(each, seen, order));
      order.add(node);
    }
  }
}
