package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Notes;
import cellophone.patch.AudioSettings;
import cellophone.patch.Follow;
import cellophone.patch.FormulaPlan;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.PortRef;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Connects the nodes of a patch or of one voice. It reuses the rings, readers and followers of the
 * previous wiring where they still fit, and changes no node itself: it adds the steps that do.
 */
final class WiringBuilder {
  private final Wiring old;
  private final Wiring wiring;
  private final AudioSettings audio;
  private final boolean inVoice;
  private final SwapSteps steps;
  private final Map<PortRef, Integer> depths;
  private final Map<FrameRing<?>, List<RingReader<?>>> readersByRing = new HashMap<>();

  /** These run after the steps of the writers, which open the readers. */
  private final SwapSteps inputSteps = new SwapSteps();

  WiringBuilder(
      Wiring old,
      Map<String, ModulePlan> plans,
      Map<String, Node> nodes,
      AudioSettings audio,
      boolean inVoice,
      SwapSteps steps) {
    this.old = old;
    this.audio = audio;
    this.inVoice = inVoice;
    this.steps = steps;
    wiring = new Wiring(plans, nodes, new HashMap<>(), new HashMap<>(), new HashMap<>());
    depths = Route.depths(plans, audio, inVoice);
  }

  Wiring build() {
    wiring.plans().values().forEach(this::makeRings);
    wiring.plans().values().forEach(this::connectInputs);
    List<Map.Entry<Wiring.Connection, RingReader<?>>> removed = readersOnlyIn(old, wiring);
    // A reader that is being removed still holds its frame until it is closed.
    removed.forEach(entry -> addToRing(entry.getValue()));
    wiring.plans().values().forEach(this::connectOutputs);
    readersOnlyIn(wiring, old).forEach(entry -> open(entry.getKey(), entry.getValue()));
    steps.control.addAll(inputSteps.control);
    steps.audio.addAll(inputSteps.audio);
    removed.forEach(entry -> close(entry.getKey().reader(), entry.getValue()));
    return wiring;
  }

  private static List<Map.Entry<Wiring.Connection, RingReader<?>>> readersOnlyIn(
      Wiring one, Wiring other) {
    return one.readers().entrySet().stream()
        .filter(entry -> !entry.getValue().equals(other.readers().get(entry.getKey())))
        .toList();
  }

  /** The depth that this wiring needs. A ring that is reused may be deeper. */
  private int depth(ModulePlan plan, String port) {
    return depths.getOrDefault(new PortRef(plan.key(), port), Route.MIN_DEPTH);
  }

  private void makeRings(ModulePlan plan) {
    for (Map.Entry<String, Outlet<?>> port : wiring.node(plan.key()).setup().outlets.entrySet()) {
      if (port.getValue() instanceof FrameOutlet<?> outlet) {
        int depth = depth(plan, port.getKey());
        FrameRing<?> ring = old.rings().get(outlet);
        boolean fits = ring != null && ring.depth() >= depth;
        wiring.rings().put(outlet, fits ? ring : new FrameRing<>(outlet.shape(), depth));
      }
    }
  }

  private void connectInputs(ModulePlan plan) {
    Node node = wiring.node(plan.key());
    for (ModulePlan.Input input : plan.expandedInputs()) {
      In<?> port = node.setup().inlets.get(input.name());
      if (port instanceof AudioInlet inlet) {
        List<AudioOutlet> sources = wiring.audioSources(input);
        List<AudioOutlet> earlier =
            old.contains(node)
                ? old.audioSources(old.plan(plan.key()).input(input.name()).orElseThrow())
                : sources;
        AudioInlet.Sources fading = AudioInlet.Sources.change(earlier, sources);
        AudioInlet.Sources settled = AudioInlet.Sources.change(sources, sources);
        inputSteps.of(node).add(now -> inlet.connect(fading, now));
        steps.afterFade.add(now -> inlet.connect(settled, now));
      } else if (port instanceof Inlet<?> inlet) {
        RingReader<?>[] readers =
            (input.isJoined() ? input.sources() : inMergeOrder(input.sources()))
                .stream()
                    .map(
                        source ->
                            reader(
                                source,
                                plan,
                                input.name(),
                                null,
                                Route.between(wiring.plan(source.module()), plan, false, inVoice)))
                    .toArray(RingReader<?>[]::new);
        inputSteps.of(node).add(now -> inlet.connect(readers));
      }
    }
    connectFormulas(plan, node);
    for (Parameter parameter : plan.parameters()) {
      if (node.parameters().get(parameter.name()) instanceof LiveNumber number) {
        inputSteps.of(node).add(follow(plan, parameter.name(), number));
      }
    }
  }

  private void connectFormulas(ModulePlan plan, Node node) {
    List<FormulaPlan.Source> sources = plan.formulas().sources();
    for (int i = 0; i < sources.size(); i++) {
      FormulaPlan.Source source = sources.get(i);
      String name = FormulaPlan.inputName(i);
      if (node.setup().inlets.get(name) instanceof NewestInlet inlet) {
        Route route =
            Route.toFormula(wiring.plan(source.port().module()), plan, source.looped(), inVoice);
        RingReader<?>[] readers = {reader(source.port(), plan, name, null, route)};
        inputSteps.of(node).add(now -> inlet.connect(readers));
      }
    }
  }

  /** Notes on one sample merge in the order of the list; in a voice, in that of the modules. */
  private List<PortRef> inMergeOrder(List<PortRef> sources) {
    if (!inVoice || sources.size() < 2) {
      return sources;
    }
    List<PortRef> ports =
        wiring.plans().values().stream()
            .flatMap(
                plan -> plan.outputs().stream().map(out -> new PortRef(plan.key(), out.name())))
            .toList();
    return sources.stream().sorted(Comparator.comparingInt(ports::indexOf)).toList();
  }

  private LongConsumer follow(ModulePlan plan, String name, LiveNumber number) {
    ModulePlan was = old.predecessorOf(wiring.node(plan.key()));
    Follow follow = plan.follows().get(name);
    boolean asBefore = Objects.equals(follow, was == null ? null : was.follows().get(name));
    if (follow == null) {
      return now -> number.follow(null, asBefore);
    }
    Route route = Route.toFollower(wiring.plan(follow.source().module()), plan, follow, inVoice);
    RingReader<?> reader = reader(follow.source(), plan, name, follow, route);
    Follower kept = old.followers().get(number);
    Follower follower =
        kept != null && kept.reads(reader)
            ? kept
            : new Follower(follow, number.unit(), reader, audio);
    wiring.followers().put(number, follower);
    return now -> number.follow(follower, asBefore);
  }

  private RingReader<?> reader(
      PortRef source, ModulePlan plan, String input, @Nullable Follow follow, Route route) {
    FrameOutlet<?> outlet = (FrameOutlet<?>) requireNonNull(wiring.outlet(source));
    Node node = wiring.node(plan.key());
    Wiring.Connection connection = new Wiring.Connection(outlet, node, input, follow);
    if (wiring.readers().containsKey(connection)) {
      // A list names this source twice.
      return requireNonNull(wiring.readers().get(connection));
    }
    RingReader<?> reader = old.readers().get(connection);
    if (reader == null || !reader.ring().equals(wiring.rings().get(outlet))) {

      reader = newReader(outlet, source, route, node);
    }
    wiring.readers().put(connection, reader);
    addToRing(reader);
    return reader;
  }

  private <F extends Frame> RingReader<F> newReader(
      FrameOutlet<F> outlet, PortRef source, Route route, Node node) {
    FrameRing<F> ring = ring(outlet);
    return new RingReader<>(ring, source, outlet.node(), route, node, outlet.blank(ring), audio);
  }

  private void addToRing(RingReader<?> reader) {
    readersByRing.computeIfAbsent(reader.ring(), ring -> new ArrayList<>()).add(reader);
  }

  private void connectOutputs(ModulePlan plan) {
    Node node = wiring.node(plan.key());
    for (Map.Entry<String, Outlet<?>> port : node.setup().outlets.entrySet()) {
      if (port.getValue() instanceof FrameOutlet<?> outlet) {
        steps.of(node).add(connect(outlet, depth(plan, port.getKey()) > Route.MIN_DEPTH));
      }
    }
  }

  private <F extends Frame> LongConsumer connect(FrameOutlet<F> outlet, boolean deep) {
    FrameRing<F> ring = ring(outlet);
    RingReader<?>[] readers =
        readersByRing.getOrDefault(ring, List.of()).toArray(RingReader<?>[]::new);
    return now -> outlet.connect(ring, readers, deep);
  }

  /**
   * A new connection, a follower or a formula gets the newest frame again, unless that is one of
   * notes.
   */
  private void open(Wiring.Connection connection, RingReader<?> reader) {
    FrameOutlet<?> outlet = connection.from();
    boolean replay =
        outlet.shape().kind() != Notes.class
            && (!old.readers().containsKey(connection) || connection.takesBatches());
    steps.of(outlet.node()).add(now -> reader.open(now, replay && outlet.isWritten()));
  }

  /** An audio module that has been replaced goes on reading while it fades out. */
  private void close(Node node, RingReader<?> reader) {
    boolean fading = node.isAudio() && !wiring.contains(node);
    (fading ? steps.afterFade : steps.of(node)).add(now -> reader.close());
  }

  @SuppressWarnings("unchecked") // each ring was made from its outlet's shape
  private <F extends Frame> FrameRing<F> ring(FrameOutlet<F> outlet) {
    return (FrameRing<F>) requireNonNull(wiring.rings().get(outlet));
  }
}
