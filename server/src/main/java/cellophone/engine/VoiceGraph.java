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
import cellophone.patch.Nest;
import cellophone.patch.Parameter;
import cellophone.patch.Source;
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
  private final Map<String, Control> shared;
  private final Map<String, Node> nodes = new LinkedHashMap<>();
  private final Node[] ordered;
  private final Runner runner;
  private final AudioOutlet sound;
  private final FrameOutlet<?>[] grids;

  /** For each node, the shared controls that it reads, and their versions' sum when it last did. */
  private final Control[][] watched;

  private final long[] seen;

  VoiceGraph(Nest nest, Map<String, Control> shared, Surroundings around) {
    this.shared = shared;
    nest.modules().forEach((key, plan) -> nodes.put(key, new Node(plan, around, this)));
    nest.modules()
        .values()
        .forEach(
            plan ->
                plan.outputs()
                    .forEach(output -> wire(nest, new Source(plan.key(), output.name()), around)));
    ordered = nodes.values().toArray(Node[]::new);
    runner = new Runner(List.of(ordered), around.audio().block());
    runner.adopt();
    sound = (AudioOutlet) outlet(nest.out());
    grids =
        nodes.values().stream()
            .flatMap(node -> node.parts().outlets.values().stream())
            .filter(outlet -> outlet.shape().kind() == Grid.class)
            .toArray(FrameOutlet<?>[]::new);
    watched =
        nest.modules().values().stream()
            .map(
                plan ->
                    plan.parameters().stream()
                        .map(each -> shared(plan, each.name()))
                        .toArray(Control[]::new))
            .toArray(Control[][]::new);
    seen = new long[ordered.length];
    nest.own().forEach(plan -> plan.ports().forEach(input -> connect(plan, input)));
  }

  /** The links to each input, by module and port, while it is being built. */
  private final Map<Source, List<Link<?>>> links = new HashMap<>();

  private void wire(Nest nest, Source source, Surroundings around) {
    if (outlet(source) instanceof FrameOutlet<?> outlet) {
      wire(nest, source, outlet, around.audio());
    }
  }

  private <F extends Frame> void wire(
      Nest nest, Source source, FrameOutlet<F> outlet, AudioSettings audio) {
    Ring<F> ring =
        new Ring<>(
            outlet.shape(), Route.depths(nest.modules(), audio, true).getOrDefault(source, 2));
    ModulePlan writer = requireNonNull(nest.modules().get(source.module()));
    List<Link<?>> readers = new ArrayList<>();
    for (ModulePlan plan : nest.modules().values()) {
      Function<Boolean, Link<F>> open =
          follows -> {
            Link<F> link =
                new Link<>(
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
      plan.ports().stream()
          .filter(input -> input.sources().contains(source))
          .forEach(
              input ->
                  links
                      .computeIfAbsent(
                          new Source(plan.key(), input.name()), port -> new ArrayList<>())
                      .add(open.apply(false)));
      plan.follows()
          .forEach(
              (name, follow) -> {
                if (follow.source().equals(source)
                    && node(plan.key()).controls().get(name) instanceof Knob knob) {
                  knob.follow(new Follower(follow, open.apply(true), audio), false);
                }
              });
    }
    outlet.connect(ring, readers.toArray(Link<?>[]::new), ring.depth() > 2);
  }

  private void connect(ModulePlan plan, ModulePlan.Input input) {
    In<?> port = node(plan.key()).parts().inlets.get(input.name());
    if (port instanceof AudioInlet inlet) {
      List<AudioOutlet> sources =
          input.sources().stream().map(each -> (AudioOutlet) outlet(each)).toList();
      inlet.connect(AudioInlet.Sources.change(sources, sources), 0);
    } else if (port instanceof Inlet<?> inlet) {
      inlet.connect(
          links
              .getOrDefault(new Source(plan.key(), input.name()), List.of())
              .toArray(Link<?>[]::new));
    }
  }

  Node node(String key) {
    return requireNonNull(nodes.get(key));
  }

  Outlet<?> outlet(Source source) {
    return requireNonNull(node(source.module()).parts().outlets.get(source.port()));
  }

  NoteSource.Held note() {
    return (NoteSource.Held) node(Nest.NOTE).processor();
  }

  Control shared(ModulePlan plan, String parameter) {
    return requireNonNull(shared.get(plan.key() + "/" + parameter));
  }

  /** A live number as this voice sees it. The note is followed at once, so a pitch starts right. */
  Param param(ModulePlan plan, Parameter.Dial dial, Map<String, Control> own) {
    Knob common = (Knob) shared(plan, dial.name());
    Follow follow = plan.follows().get(dial.name());
    if (follow == null) {
      return common;
    }
    DoubleSupplier followed;
    if (follow.source().module().equals(Nest.NOTE) && follow.smooth() == 0) {
      double[] values = note().values;
      followed = () -> dial.type().range().clamp(follow.map(values[follow.index()]));
    } else {
      Knob knob = new Knob(dial);
      own.put(dial.name(), knob);
      followed = knob::value;
    }
    return new Param() {
      @Override
      public double value() {
        return common.isByHand() ? common.value() : followed.getAsDouble();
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
  void stir() {
    for (Node node : ordered) {
      node.controls().stir();
    }
  }

  /** Makes a stretch of one block. */
  Audio run(long from, long to) {
    for (int n = 0; n < ordered.length; n++) {
      long versions = 0;
      for (Control control : watched[n]) {
        versions += control.version();
      }
      if (versions != seen[n]) {
        seen[n] = versions;
        ordered[n].controls().stir();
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
