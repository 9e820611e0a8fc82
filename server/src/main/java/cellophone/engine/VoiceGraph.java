package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.Param;
import cellophone.patch.AudioSettings;
import cellophone.patch.Follow;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.PortRef;
import cellophone.patch.VoicePlan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Function;

/**
 * One copy of a nest. It runs on the audio thread, and only while its voice sounds. Its parameters
 * are the holder's own, which all copies share, except where one follows a module of the voice.
 */
final class VoiceGraph {
  private final Map<String, LiveParameter> shared;
  private final Map<String, Node> nodes = new LinkedHashMap<>();
  private final Node[] ordered;
  private final GraphRunner runner;
  private final AudioOutlet sound;
  private final FrameOutlet<?>[] grids;

  /** For each node, the shared controls that it reads, and their versions' sum when it last did. */
  private final LiveParameter[][] watched;

  private final long[] seen;

  VoiceGraph(VoicePlan voicePlan, Map<String, LiveParameter> shared, EngineContext context) {
    this.shared = shared;
    voicePlan.modules().forEach((key, plan) -> nodes.put(key, new Node(plan, context, this)));
    voicePlan
        .modules()
        .values()
        .forEach(
            plan ->
                plan.outputs()
                    .forEach(
                        output ->
                            wire(voicePlan, new PortRef(plan.key(), output.name()), context)));
    ordered = nodes.values().toArray(Node[]::new);
    runner = new GraphRunner(List.of(ordered), context.audio().block());
    runner.adopt();
    sound = (AudioOutlet) outlet(voicePlan.out());
    grids =
        nodes.values().stream()
            .flatMap(node -> node.setup().outlets.values().stream())
            .filter(outlet -> outlet.shape().kind() == Grid.class)
            .toArray(FrameOutlet<?>[]::new);
    watched =
        voicePlan.modules().values().stream()
            .map(
                plan ->
                    plan.parameters().stream()
                        .map(each -> shared(plan, each.name()))
                        .toArray(LiveParameter[]::new))
            .toArray(LiveParameter[][]::new);
    seen = new long[ordered.length];
    voicePlan
        .modulesWithoutNote()
        .forEach(plan -> plan.expandedInputs().forEach(input -> connect(plan, input)));
  }

  /** The links to each input, by module and port, while it is being built. */
  private final Map<PortRef, List<RingReader<?>>> links = new HashMap<>();

  private void wire(VoicePlan voicePlan, PortRef source, EngineContext context) {
    if (outlet(source) instanceof FrameOutlet<?> outlet) {
      wire(voicePlan, source, outlet, context.audio());
    }
  }

  private <F extends Frame> void wire(
      VoicePlan voicePlan, PortRef source, FrameOutlet<F> outlet, AudioSettings audio) {
    FrameRing<F> ring =
        new FrameRing<>(
            outlet.shape(), Route.depths(voicePlan.modules(), audio, true).getOrDefault(source, 2));
    ModulePlan writer = requireNonNull(voicePlan.modules().get(source.module()));
    List<RingReader<?>> readers = new ArrayList<>();
    for (ModulePlan plan : voicePlan.modules().values()) {
      Function<Boolean, RingReader<F>> open =
          follows -> {
            RingReader<F> link =
                new RingReader<>(
                    ring,
                    source,
                    outlet.node(),
                    Route.between(writer, plan, follows, true),
                    node(plan.key()),
                    ring.get(0),
                    audio);
            link.open(0, false);
            readers.add(link);
            return link;
          };
      plan.expandedInputs().stream()
          .filter(input -> input.sources().contains(source))
          .forEach(
              input ->
                  links
                      .computeIfAbsent(
                          new PortRef(plan.key(), input.name()), port -> new ArrayList<>())
                      .add(open.apply(false)));
      plan.follows()
          .forEach(
              (name, follow) -> {
                if (follow.source().equals(source)
                    && node(plan.key()).parameters().get(name) instanceof LiveNumber number) {
                  number.follow(new Follower(follow, open.apply(true), audio), false);
                }
              });
    }
    outlet.connect(ring, readers.toArray(RingReader<?>[]::new), ring.depth() > 2);
  }

  private void connect(ModulePlan plan, ModulePlan.Input input) {
    In<?> port = node(plan.key()).setup().inlets.get(input.name());
    if (port instanceof AudioInlet inlet) {
      List<AudioOutlet> sources =
          input.sources().stream().map(each -> (AudioOutlet) outlet(each)).toList();
      inlet.connect(AudioInlet.Sources.change(sources, sources), 0);
    } else if (port instanceof Inlet<?> inlet) {
      inlet.connect(
          links
              .getOrDefault(new PortRef(plan.key(), input.name()), List.of())
              .toArray(RingReader<?>[]::new));
    }
  }

  Node node(String key) {
    return requireNonNull(nodes.get(key));
  }

  Outlet<?> outlet(PortRef source) {
    return requireNonNull(node(source.module()).setup().outlets.get(source.port()));
  }

  NoteSource.CurrentNote note() {
    return (NoteSource.CurrentNote) node(VoicePlan.NOTE).processor();
  }

  LiveParameter shared(ModulePlan plan, String parameter) {
    return requireNonNull(shared.get(plan.path().parameter(parameter).toString()));
  }

  /** A live number as this voice sees it. The note is followed at once, so a pitch starts right. */
  Param param(ModulePlan plan, Parameter.Numeric numeric, Map<String, LiveParameter> own) {
    LiveNumber common = (LiveNumber) shared(plan, numeric.name());
    Follow follow = plan.follows().get(numeric.name());
    if (follow == null) {
      return common;
    }
    DoubleSupplier followed;
    if (follow.source().module().equals(VoicePlan.NOTE) && follow.smooth() == 0) {
      double[] values = note().values;
      followed = () -> numeric.type().range().clamp(follow.map(values[follow.index()]));
    } else {
      LiveNumber number = new LiveNumber(numeric);
      own.put(numeric.name(), number);
      followed = number::value;
    }
    return new Param() {
      @Override
      public double value() {
        return common.isOverridden() ? common.value() : followed.getAsDouble();
      }

      @Override
      public double initial() {
        return common.initial();
      }
    };
  }

  /** Starts every module over, with the random numbers of that take. */
  void restart(long take) {
    for (Node node : ordered) {
      node.restart(take);
    }
  }

  /** Has every module look at its parameters again. */
  void markDirty() {
    for (Node node : ordered) {
      node.parameters().markDirty();
    }
  }

  /** Makes a stretch of one block. */
  Audio run(long from, long to) {
    for (int n = 0; n < ordered.length; n++) {
      long versions = 0;
      for (LiveParameter liveParameter : watched[n]) {
        versions += liveParameter.version();
      }
      if (versions != seen[n]) {
        seen[n] = versions;
        ordered[n].parameters().markDirty();
      }
    }
    if (!runner.run(from, to)) {
      throw new IllegalStateException("a ring within a voice is full");
    }
    return sound.frame();
  }

  void close() {
    nodes.values().forEach(Node::close);
  }

  /** Whether it has automata, and they have all finished. */
  boolean hasEnded() {
    for (FrameOutlet<?> grid : grids) {
      if (!grid.frame().last()) {
        return false;
      }
    }
    return grids.length > 0;
  }
}
