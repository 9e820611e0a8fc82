package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Notes;
import cellophone.patch.Follow;
import cellophone.patch.Literals;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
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
final class GraphBuilder {
  private final Graph old;
  private final Graph graph;
  private final EngineContext context;
  private final GraphSwap swap;
  private final long serial;

  /** Steps of the readers, which come after those of the writers. */
  private final Map<Node, List<LongConsumer>> readerSteps = new LinkedHashMap<>();

  private final Map<FrameRing<?>, List<RingReader<?>>> readers = new HashMap<>();
  private final Map<Node, List<Node>> audioFeeds = new HashMap<>();

  /** By what this patch needs; a ring that is kept may be deeper. */
  private final Set<Outlet<?>> deep = new HashSet<>();

  private GraphBuilder(Graph old, Patch patch, EngineContext context, long serial) {
    this.old = old;
    this.context = context;
    this.serial = serial;
    graph =
        new Graph(patch, new LinkedHashMap<>(), new HashMap<>(), new HashMap<>(), new HashMap<>());
    swap = new GraphSwap(graph);
  }

  /** The serial is that of the request, by which later commands are told from earlier ones. */
  static GraphSwap build(
      Graph old, Patch patch, EngineContext context, long serial, Stage control, Stage audio) {
    GraphBuilder builder = new GraphBuilder(old, patch, context, serial);
    builder.makeNodes();
    builder.graph.plans().values().forEach(builder::wire);
    builder.connectWriters();
    builder.graph.plans().values().forEach(builder::readAhead);
    builder.readerSteps.forEach((node, steps) -> builder.swap.stepsOf(node).addAll(steps));
    builder.retire(control, audio);
    return builder.swap;
  }

  private void makeNodes() {
    Map<PortRef, Integer> depths = Route.depths(graph.plans(), context.audio(), false);
    for (ModulePlan plan : graph.plans().values()) {
      Node before = old.nodes().get(plan.key());
      boolean kept =
          before != null
              && !before.recovery().isAbandoned()
              && old.patch().seed() == graph.patch().seed()
              && plan.buildsSameAs(old.plan(plan.key()));
      Node node = kept ? old.node(plan.key()) : new Node(plan, context, null);
      graph.nodes().put(plan.key(), node);
      readerSteps.put(node, new ArrayList<>());
      boolean idle = graph.patch().placement().idle().contains(plan.key());
      if (!kept) {
        node.idle(idle);
      } else if (node.isAudio()) {
        // What is no longer needed plays on until its readers have been faded out.
        (idle ? swap.afterFadeSteps : swap.audioSteps).add(now -> node.idle(idle));
      }
      node.setup()
          .outlets
          .forEach(
              (port, outlet) -> {
                if (outlet instanceof FrameOutlet) {
                  int depth = depths.getOrDefault(new PortRef(plan.key(), port), 2);
                  if (depth > 2) {
                    deep.add(outlet);
                  }
                  FrameRing<?> ring = old.rings().get(outlet);
                  boolean fits = ring != null && ring.depth() >= depth;
                  graph.rings().put(outlet, fits ? ring : new FrameRing<>(outlet.shape(), depth));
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
    for (ModulePlan.Input input : plan.expandedInputs()) {
      In<?> port = node.setup().inlets.get(input.name());
      if (port instanceof AudioInlet inlet) {
        List<AudioOutlet> sources = graph.audioSources(input);
        List<AudioOutlet> earlier =
            was != null && node.equals(before)
                ? old.audioSources(was.input(input.name()).orElseThrow())
                : sources;
        AudioInlet.Sources fading = AudioInlet.Sources.change(earlier, sources);
        AudioInlet.Sources settled = AudioInlet.Sources.change(sources, sources);
        steps.add(now -> inlet.connect(fading, now));
        swap.afterFadeSteps.add(now -> inlet.connect(settled, now));
        feeds(node, sources);
        feeds(node, earlier);
      } else if (port instanceof Inlet<?> inlet) {
        RingReader<?>[] links =
            input.sources().stream()
                .map(source -> link(source, plan, input.name(), null))
                .toArray(RingReader<?>[]::new);
        steps.add(now -> inlet.connect(links));
      }
    }
    for (Parameter parameter : plan.parameters()) {
      LiveParameter liveParameter = node.parameters().get(parameter.name());
      LiveParameter earlier =
          was == null ? null : old.node(plan.key()).parameters().get(parameter.name());
      if (liveParameter instanceof LiveNumber number) {
        if (earlier instanceof LiveNumber last) {
          steps.add(now -> number.inherit(last, (Parameter.Numeric) parameter, serial));
        }
        follow(plan, was, parameter.name(), number, steps);
      } else if (liveParameter instanceof LiveSetting<?> liveSetting
          && earlier instanceof LiveSetting<?> last) {
        Parameter.Setting<?> setting = (Parameter.Setting<?>) parameter;
        boolean edited =
            !(requireNonNull(was).parameter(setting.name()).orElseThrow()
                    instanceof Parameter.Settable then
                && Objects.equals(then.writtenValue(), setting.writtenValue()));
        steps.add(now -> liveSetting.inherit(last, edited ? setting.value() : null, serial));
      }
    }
    if (was != null && !Literals.toPlain(was.fields()).equals(Literals.toPlain(plan.fields()))) {
      steps.add(now -> node.parameters().markDirty());
    }
  }

  /**
   * Runs a new source early, where it has no input and feeds only a new module that asks for that.
   */
  private void readAhead(ModulePlan plan) {
    Node node = graph.node(plan.key());
    for (ModulePlan.Input input : plan.expandedInputs()) {
      Audio early = node.setup().early.get(node.setup().inlets.get(input.name()));
      for (PortRef source : early == null ? List.<PortRef>of() : input.sources()) {
        Node writer = graph.node(source.module());
        boolean alone =
            graph.plans().values().stream()
                    .flatMap(each -> each.expandedInputs().stream())
                    .flatMap(each -> each.sources().stream())
                    .filter(each -> each.module().equals(source.module()))
                    .count()
                == 1;
        if (alone
            && writer.setup().inlets.isEmpty()
            && !writer.setup().isClocked()
            && !old.nodes().containsValue(writer)
            && !old.nodes().containsValue(node)) {
          writer.runEarly(
              (AudioOutlet) requireNonNull(graph.outlet(source)), requireNonNull(early));
        }
      }
    }
  }

  private void follow(
      ModulePlan plan,
      @Nullable ModulePlan was,
      String name,
      LiveNumber number,
      List<LongConsumer> steps) {
    Follow follow = plan.follows().get(name);
    boolean asBefore = Objects.equals(follow, was == null ? null : was.follows().get(name));
    if (follow == null) {
      steps.add(now -> number.follow(null, asBefore));
      return;
    }
    RingReader<?> link = link(follow.source(), plan, name, follow);
    Follower kept = old.followers().get(number);
    Follower follower =
        kept != null && kept.reads(link) ? kept : new Follower(follow, link, context.audio());
    graph.followers().put(number, follower);
    steps.add(now -> number.follow(follower, asBefore));
  }

  private RingReader<?> link(
      PortRef source, ModulePlan reader, String input, @Nullable Follow follow) {
    FrameOutlet<?> outlet = (FrameOutlet<?>) requireNonNull(graph.outlet(source));
    Graph.Connection connection =
        new Graph.Connection(outlet, graph.node(reader.key()), input, follow);
    RingReader<?> link = old.readers().get(connection);
    if (link == null || !link.ring().equals(graph.rings().get(outlet))) {
      Route route = Route.between(graph.plan(source.module()), reader, follow != null, false);
      link = newLink(outlet, source, route, connection.reader());
    }
    graph.readers().put(connection, link);
    readers.computeIfAbsent(link.ring(), ring -> new ArrayList<>()).add(link);
    return link;
  }

  private <F extends Frame> RingReader<F> newLink(
      FrameOutlet<F> outlet, PortRef source, Route route, Node reader) {
    FrameRing<F> ring = ring(outlet);
    return new RingReader<>(
        ring, source, outlet.node(), route, reader, outlet.blank(ring), context.audio());
  }

  private void connectWriters() {
    // Links that are on their way out still hold their frames until they are closed.
    old.readers()
        .forEach(
            (connection, link) -> {
              if (!link.equals(graph.readers().get(connection))) {
                readers.computeIfAbsent(link.ring(), ring -> new ArrayList<>()).add(link);
              }
            });
    for (Node node : graph.nodes().values()) {
      for (Outlet<?> port : node.setup().outlets.values()) {
        if (port instanceof FrameOutlet<?> outlet) {
          swap.stepsOf(node).add(connect(outlet));
        }
      }
    }
    graph
        .readers()
        .forEach(
            (connection, link) -> {
              FrameOutlet<?> outlet = (FrameOutlet<?>) connection.from();
              boolean news =
                  outlet.shape().kind() != Notes.class
                      && (!old.readers().containsKey(connection) || connection.follow() != null);
              if (!link.equals(old.readers().get(connection))) {
                swap.stepsOf(graph.node(link.source().module()))
                    .add(now -> link.open(now, news && outlet.isWritten()));
              }
            });
  }

  private <F extends Frame> LongConsumer connect(FrameOutlet<F> outlet) {
    FrameRing<F> ring = ring(outlet);
    RingReader<?>[] links = readers.getOrDefault(ring, List.of()).toArray(RingReader<?>[]::new);
    boolean budgeted = deep.contains(outlet);
    return now -> outlet.connect(ring, links, budgeted);
  }

  @SuppressWarnings("unchecked") // each ring was made from its outlet's shape
  private <F extends Frame> FrameRing<F> ring(FrameOutlet<F> outlet) {
    return (FrameRing<F>) requireNonNull(graph.rings().get(outlet));
  }

  /** Ends what is no longer wanted. Audio modules play on until they have been faded out. */
  private void retire(Stage control, Stage audio) {
    for (ModulePlan plan : old.plans().values()) {
      Node node = old.nodes().get(plan.key());
      if (node != null && !readerSteps.containsKey(node)) {
        swap.stepsOf(node).add(now -> (node.isAudio() ? audio : control).takeBackCommands(node));
        for (ModulePlan.Input input : plan.expandedInputs()) {
          if (node.setup().inlets.get(input.name()) instanceof AudioInlet) {
            feeds(node, old.audioSources(input));
          }
        }
      }
    }
    old.readers()
        .forEach(
            (connection, link) -> {
              if (!link.equals(graph.readers().get(connection))) {
                Node reader = connection.reader();
                boolean fading = reader.isAudio() && !readerSteps.containsKey(reader);
                (fading ? swap.afterFadeSteps : swap.stepsOf(reader)).add(now -> link.close());
              }
            });
    List<Node> sounding = graph.nodes().values().stream().filter(Node::isAudio).toList();
    List<Node> silent = graph.nodes().values().stream().filter(node -> !node.isAudio()).toList();
    List<Node> fading = new ArrayList<>();
    Set<Node> seen = new HashSet<>();
    sounding.forEach(node -> sourcesFirst(node, seen, fading));
    swap.controlSteps.add(install(control, silent));
    swap.audioSteps.add(install(audio, fading));
    swap.afterFadeSteps.add(install(audio, sounding));
  }

  private LongConsumer install(Stage stage, List<Node> nodes) {
    GraphRunner runner = new GraphRunner(nodes, context.audio().block());
    Map<String, Node> byName = graph.nodes();
    return now -> stage.install(byName, runner, swap.time);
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
