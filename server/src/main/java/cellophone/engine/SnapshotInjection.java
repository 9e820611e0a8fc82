package cellophone.engine;

import org.jspecify.annotations.Nullable;

/**
 * Gives a playing piece the state of another. The control stage waits for it at the start of a
 * block. The sound goes on meanwhile, and keeps its tails.
 */
final class SnapshotInjection {
  private record Ready(Graph graph, Runnable restore) {}

  private final Engine engine;
  private final long time;
  private volatile @Nullable Ready ready;
  private volatile boolean waiting;
  private volatile boolean cancelled;
  private volatile boolean done;
  private volatile boolean applied;

  /** The state is to be that at this sample, which the control stage has not reached. */
  SnapshotInjection(Engine engine, long time) {
    this.engine = engine;
    this.time = time;
    engine.scheduler().runOnStage(false, time, this::runOnStage);
  }

  private boolean runOnStage(Stage stage, long now) {
    Ready given = ready;
    waiting = given == null && !cancelled && now == time;
    if (waiting) {
      return false;
    } else if (given != null && now == time && stage.plays(given.graph)) {
      given.restore.run();
      applied = true;
    }
    engine.controlLoop().suspendSkipping();
    done = true;
    return true;
  }

  /** Parameters of the audio stage that have been set since the other sample stay as they are. */
  void complete(Snapshot state, long since) {
    Graph graph = engine.swapper().playing();
    ready = new Ready(graph, SnapshotLayout.of(graph, engine.stage(false)).restore(state));
    engine.controlLoop().wake();
    Runnable ofAudio =
        SnapshotLayout.of(graph, engine.stage(true)).restore(new Snapshot(since, state.parts()));
    engine
        .scheduler()
        .runOnStage(
            true,
            time,
            (stage, now) -> {
              if (stage.plays(graph)) {
                ofAudio.run();
              }
              return true;
            });
    engine.scheduler().recordInjection(state);
  }

  /** Lets the control stage go on as it is, unless it has its state. */
  void cancel() {
    cancelled = true;
  }

  /** Whether the control stage has arrived, and is standing still. */
  boolean isWaiting() {
    return waiting;
  }

  boolean isDone() {
    return done;
  }

  /** Whether the piece has the state. It has not, if a rebuild came in between. */
  boolean isApplied() {
    return applied;
  }
}
