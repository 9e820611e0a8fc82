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
final class Graphs {
  private final Surroundings around;
  private final boolean live;
  private final Stage control;
  private final Stage audio;
  private final Taps taps;

  /** Every module that has been built and not yet closed. */
  private final Set<Node> open = ConcurrentHashMap.newKeySet();

  private volatile Graph playing;
  private volatile @Nullable Swap unsettled;
  private volatile boolean closed;

  // The audio thread's view of a rebuild.
  private @Nullable Swap swap;
  private long fadedAt = Clock.NEVER;

  Graphs(Patch patch, Surroundings around, boolean live, Stage control, Stage audio, Taps taps) {
    this.around = around;
    this.live = live;
    this.control = control;
    this.audio = audio;
    this.taps = taps;
    playing = Graph.empty(patch);
  }

  /** Builds the first, before anything runs. */
  void begin(long time) {
    Swap first = build(playing.patch(), 0);
    Swap.run(first.controlSteps, time);
    Swap.run(first.audioSteps, time);
    Swap.run(first.lastSteps, time);
    playing = first.graph;
    taps.follow(List.of(playing));
  }

  /** Builds what has changed. It first waits until the rebuild before is over. */
  synchronized Swap prepare(Patch patch, long serial) {
    settle();
    Swap next = build(patch, serial);
    taps.follow(List.of(playing, next.graph));
    unsettled = next;
    return next;
  }

  private Swap build(Patch patch, long serial) {
    Swap built = Builder.build(playing, patch, around.seeded(patch.seed()), serial, control, audio);
    open.addAll(built.graph.nodes().values());
    if (live) {
      around.warmUp().run();
    }
    return built;
  }

  boolean isSettled() {
    Swap last = unsettled;
    return last == null || last.done;
  }

  synchronized void settle() {
    while (!isSettled() && !closed) {
      LockSupport.parkNanos(2_000_000);
    }
    unsettled = null;
    taps.follow(List.of(playing));
    closeAllBut(new HashSet<>(playing.nodes().values()));
  }

  private void closeAllBut(Set<Node> kept) {
    for (Node node : List.copyOf(open)) {
      if (!kept.contains(node) && open.remove(node)) {
        node.close();
      }
    }
  }

  /** For the audio thread, which has stamped it. */
  void expect(Swap next) {
    swap = next;
  }

  /** For the audio thread, before each block. */
  void advance(long now) {
    if (swap == null) {
      return;
    }
    if (fadedAt == Clock.NEVER && swap.time <= now && swap.controlDone) {
      Swap.run(swap.audioSteps, now);
      playing = swap.graph;
      fadedAt = now + around.fade();
    } else if (fadedAt <= now) {
      Swap.run(swap.lastSteps, now);
      swap.done = true;
      swap = null;
      fadedAt = Clock.NEVER;
    }
  }

  Graph playing() {
    return playing;
  }

  Set<Node> open() {
    return open;
  }

  void close() {
    closed = true;
    closeAllBut(Set.of());
  }
}
