package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Audio;
import cellophone.api.Grid;
import cellophone.api.Param;
import cellophone.api.Period;
import cellophone.api.Shape;
import cellophone.api.Tempo;
import cellophone.patch.Follow;
import cellophone.patch.FormulaPlan;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.PortRef;
import cellophone.patch.VoicePlan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The graph of one voice. It runs in the audio stage, and only while the voice sounds. All voices
 * share the parameters of the {@code voices} module, except those that follow a module in the
 * voice.
 */
final class VoiceGraph {
  private final Map<String, LiveParameter> shared;
  private final List<NewestInlet> outer;
  private final Function<String, AtomicBoolean> reported;
  private final Map<String, Node> nodes = new LinkedHashMap<>();
  private final Node[] ordered;
  private final GraphRunner runner;
  private final AudioOutlet sound;
  private final FrameOutlet<?>[] grids;

  /** For each node, the shared parameters that it reads. */
  private final LiveParameter[][] watched;

  /** For each node, the inputs from outside the voice that it reads. */
  private final NewestInlet[][] watchedInputs;

  /** For each node, the sum of the versions of both when it last ran. */
  private final long[] seenVersions;

  /**
   * @param outer the holding module's inputs for what formulas read outside the voice
   * @param reported by a module's key, whether its formulas have reported trouble in any voice
   */
  VoiceGraph(
      VoicePlan voicePlan,
      Map<String, LiveParameter> shared,
      List<NewestInlet> outer,
      Function<String, AtomicBoolean> reported,
      EngineContext context) {
    this.shared = shared;
    this.outer = outer;
    this.reported = reported;
    voicePlan.modules().forEach((key, plan) -> nodes.put(key, new Node(plan, context, this)));
    SwapSteps steps = new SwapSteps();
    new WiringBuilder(Wiring.EMPTY, voicePlan.modules(), nodes, context.audio(), true, steps)
        .build();
    steps.runAll(0);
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
    watchedInputs =
        voicePlan.modules().values().stream()
            .map(
                plan ->
                    plan.formulas().sources().stream()
                        .filter(FormulaPlan.Source::isOutside)
                        .map(this::outer)
                        .toArray(NewestInlet[]::new))
            .toArray(NewestInlet[][]::new);
    seenVersions = new long[ordered.length];
  }

  Node node(String key) {
    return requireNonNull(nodes.get(key));
  }

  Outlet<?> outlet(PortRef source) {
    return requireNonNull(node(source.module()).setup().outlets.get(source.port()));
  }

  Shape<Audio> soundShape() {
    return sound.shape();
  }

  NoteSource.CurrentNote note() {
    return (NoteSource.CurrentNote) node(VoicePlan.NOTE).processor();
  }

  NewestInlet outer(FormulaPlan.Source source) {
    return outer.get(source.outerIndex());
  }

  AtomicBoolean reported(ModulePlan plan) {
    return reported.apply(plan.key());
  }

  LiveParameter shared(ModulePlan plan, String parameter) {
    return requireNonNull(shared.get(plan.path().parameter(parameter).toString()));
  }

  /**
   * A live number as this voice sees it. An unsmoothed follower of the note reads it directly, so
   * that a pitch is right from the first sample. Other followers are added to {@code own}.
   */
  Param param(ModulePlan plan, Parameter.Numeric numeric, Map<String, LiveParameter> own) {
    LiveNumber common = (LiveNumber) shared(plan, numeric.name());
    Follow follow = plan.follows().get(numeric.name());
    if (follow == null) {
      return common;
    }
    DoubleSupplier followed;
    Param timed = null;
    if (follow.source().module().equals(VoicePlan.NOTE)
        && follow.smooth().isZero()
        && !follow.isInBeats()) {
      double[] values = note().values;
      followed = () -> numeric.type().range().clamp(follow.map(values[follow.index()]));
    } else {
      LiveNumber number = new LiveNumber(numeric);
      own.put(numeric.name(), number);
      followed = number::value;
      timed = number;
    }
    Param follower = timed;
    return new Param() {
      @Override
      public double value() {
        return common.isOverridden() ? common.value() : followed.getAsDouble();
      }

      @Override
      public double initial() {
        return common.initial();
      }

      @Override
      public @Nullable Period period() {
        return common.isOverridden()
            ? common.period()
            : follower == null ? null : follower.period();
      }

      @Override
      public Tempo tempo() {
        return common.isOverridden() || follower == null ? common.tempo() : follower.tempo();
      }
    };
  }

  /** Restarts every module, with the random numbers of that take. */
  void restart(long take) {
    for (Node node : ordered) {
      node.restart(take);
    }
  }

  /** Makes every module read its parameters again. */
  void markDirty() {
    for (Node node : ordered) {
      node.parameters().markDirty();
    }
  }

  /** Renders part of one block. */
  Audio run(long from, long to) {
    for (int n = 0; n < ordered.length; n++) {
      long versions = 0;
      for (LiveParameter liveParameter : watched[n]) {
        versions += liveParameter.version();
      }
      for (NewestInlet input : watchedInputs[n]) {
        versions += input.version();
      }
      if (versions != seenVersions[n]) {
        seenVersions[n] = versions;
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

  /** Whether the voice has grids, and each has had its last frame. */
  boolean hasEnded() {
    for (FrameOutlet<?> grid : grids) {
      if (!grid.frame().last()) {
        return false;
      }
    }
    return grids.length > 0;
  }
}
