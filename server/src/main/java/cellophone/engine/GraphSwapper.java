package cellophone.engine;

import cellophone.api.Clock;
import cellophone.patch.Patch;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Builds one graph after another, and lets go of what each replaces. */
final class GraphSwapper {
  private final EngineContext context;
  private final boolean live;
  private final Stage control;
  private final Stage audio;
  private final Taps taps;

  /** Every module that has been built and not yet closed. */
  private final Set<Node> openNodes = ConcurrentHashMap.newKeySet();

  private volatile Graph playing;
  private volatile @Nullable GraphSwap unsettled;
  private volatile boolean closed;

  // The audio thread's view of a rebuild.
  private @Nullable GraphSwap swap;
  private long fadedAt = Clock.NEVER;

  GraphSwapper(
      Patch patch, EngineContext context, boolean live, Stage control, Stage audio, Taps taps) {
    this.context = context;
    this.live = live;
    this.control = control;
    this.audio = audio;
    this.taps = taps;
    playing = Graph.empty(patch);
  }

  /** Builds the first, before anything runs. */
  void begin(long time) {
    GraphSwap first = build(playing.patch(), 0);
    GraphSwap.run(first.controlSteps, time);
    GraphSwap.run(first.audioSteps, time);
    GraphSwap.run(first.afterFadeSteps, time);
    playing = first.graph;
    taps.setGraphs(List.of(playing));
  }

  /** Builds what has changed. It first waits until the rebuild before is over. */
  synchronized GraphSwap prepare(Patch patch, long serial) {
    settle();
    GraphSwap next = build(patch, serial);
    taps.setGraphs(List.of(playing, next.graph));
    unsettled = next;
    return next;
  }

  private GraphSwap build(Patch patch, long serial) {
    GraphSwap built =
        GraphBuilder.build(playing, patch, context.withSeed(patch.seed()), serial, control, audio);
    openNodes.addAll(built.graph.nodes().values());
    if (live) {
      context.warmUp().run();
    }
    return built;
  }

  boolean isSettled() {
    GraphSwap last = unsettled;
    return last == null || last.done;
  }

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

  /** For the audio thread, which has stamped it. */
  void schedule(GraphSwap next) {
    swap = next;
  }

  /** For the audio thread, before each block. */
  void advance(long now) {
    if (swap == null) {
      return;
    }
    if (fadedAt == Clock.NEVER && swap.time <= now && swap.controlDone) {
      GraphSwap.run(swap.audioSteps, now);
      playing = swap.graph;
      fadedAt = now + context.crossfadeSamples();
    } else if (fadedAt <= now) {
      GraphSwap.run(swap.afterFadeSteps, now);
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
