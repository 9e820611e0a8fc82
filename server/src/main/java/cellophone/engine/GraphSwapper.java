package cellophone.engine;

import cellophone.api.Clock;
import cellophone.dsp.Finite;
import cellophone.patch.Firing;
import cellophone.patch.Patch;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Owns the playing graph. It builds the next one, swaps it in, and closes the modules that it
 * replaces.
 */
final class GraphSwapper {
  private final EngineContext context;
  private final Stage control;
  private final Stage audio;
  private final Taps taps;

  /** Every module that has been built and not yet closed. */
  private final Set<Node> openNodes = ConcurrentHashMap.newKeySet();

  private volatile Graph playing;
  private volatile @Nullable GraphSwap unsettled;
  private volatile boolean closed;
  private volatile Consumer<Firing> firingListener = firing -> {};

  // Only the audio thread uses these two.
  private @Nullable GraphSwap swap;
  private long fadedAt = Clock.NEVER;

  GraphSwapper(Patch patch, EngineContext context, Stage control, Stage audio, Taps taps) {
    this.context = context;
    this.control = control;
    this.audio = audio;
    this.taps = taps;
    playing = Graph.empty(patch);
  }

  /** Builds and installs the first graph, before any stage runs. */
  void begin(long time) {
    GraphSwap first = build(playing.patch(), 0);
    first.steps.runAll(time);
    playing = first.graph;
    taps.setGraphs(List.of(playing));
  }

  /**
   * Builds the modules that have changed. It first waits until the previous rebuild has finished.
   */
  synchronized GraphSwap prepare(CommandBatch rebuild) {
    settle();
    GraphSwap next = build(rebuild.patch(), rebuild.serial());
    for (ScheduledCommand scheduled : rebuild.commands()) {
      if (scheduled.command.change() instanceof Command.RestoreModules restore) {
        Snapshot parts = SnapshotParts.ofNewNodes(restore.snapshot(), playing, next.graph);
        Runnable onControl = SnapshotLayout.of(next.graph, control).restore(parts);
        Runnable onAudio = SnapshotLayout.of(next.graph, audio).restore(parts);
        next.steps.control.add(now -> onControl.run());
        next.steps.audio.add(now -> onAudio.run());
      }
    }

    taps.setGraphs(List.of(playing, next.graph));
    unsettled = next;
    return next;
  }

  private GraphSwap build(Patch patch, long serial) {
    GraphSwap built =
        new GraphBuilder(playing, patch, context.withSeed(patch.seed()))
            .build(serial, control, audio);
    for (Node node : built.graph.nodes().values()) {
      if (openNodes.add(node) && node.processor() instanceof Firing.Source source) {
        source.reportTo(firing -> firingListener.accept(firing));
      }
    }
    if (context.live()) {
      context.warmUp().add(Finite.KERNEL, Finite::exercise);
      context.warmUp().run();
    }
    return built;
  }

  void reportFiringsTo(Consumer<Firing> listener) {
    firingListener = listener;
  }

  boolean isSettled() {
    GraphSwap last = unsettled;
    return last == null || last.done;
  }

  /** Waits until the last swap has finished, and closes the modules that are no longer playing. */
  synchronized void settle() {
    while (!isSettled() && !closed) {
      LockSupport.parkNanos(2_000_000);
    }
    unsettled = null;
    taps.setGraphs(List.of(playing));
    closeAllBut(new HashSet<>(playing.nodes().values()));
  }

  private void closeAllBut(Set<Node> kept) {
    for (Node node : List.copyOf(openNodes)) {
      if (!kept.contains(node) && openNodes.remove(node)) {
        node.close();
      }
    }
  }

  /** Called on the audio thread once the swap has its time. */
  void schedule(GraphSwap next) {
    swap = next;
  }

  /**
   * Called on the audio thread before each block, to run the swap's audio steps when they are due.
   */
  void advance(long now) {
    if (swap == null) {
      return;
    }
    if (fadedAt == Clock.NEVER && swap.time <= now && swap.controlDone) {
      SwapSteps.run(swap.steps.audio, now);
      playing = swap.graph;
      fadedAt = now + context.crossfadeSamples();
    } else if (fadedAt <= now) {
      SwapSteps.run(swap.steps.afterFade, now);
      swap.done = true;
      swap = null;
      fadedAt = Clock.NEVER;
    }
  }

  Graph playing() {
    return playing;
  }

  Set<Node> openNodes() {
    return openNodes;
  }

  void close() {
    closed = true;
    closeAllBut(Set.of());
  }
}
