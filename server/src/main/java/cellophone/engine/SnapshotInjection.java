package cellophone.engine;

import org.jspecify.annotations.Nullable;

/**
 * Restores a snapshot into a playing engine. The control stage waits for the snapshot at the start
 * of a block, while the audio stage plays on and keeps its tails.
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

  /**
   * @param time the snapshot's sample, which the control stage must not have reached
   */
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

  /**
   * Supplies the snapshot. Audio-stage parameters that were set from sample {@code since} on keep
   * their values.
   */
  void complete(Snapshot snapshot, long since) {
    Graph graph = engine.swapper().playing();
    ready = new Ready(graph, SnapshotLayout.of(graph, engine.stage(false)).restore(snapshot));
    engine.controlLoop().wake();
    Runnable restoreAudio = SnapshotLayout.of(graph, engine.stage(true)).restore(snapshot, since);
    engine
        .scheduler()
        .runOnStage(
            true,
            time,
            (stage, now) -> {
              if (stage.plays(graph)) {
                restoreAudio.run();
              }
              return true;
            });
    engine.scheduler().recordInjection(snapshot);
  }

  /** Lets the control stage go on unchanged, unless the snapshot has been supplied. */
  void cancel() {
    cancelled = true;
  }

  /** Whether the control stage has reached the sample and is waiting there. */
  boolean isWaiting() {
    return waiting;
  }

  boolean isDone() {
    return done;
  }

  /** Whether the snapshot was restored. It is not if a rebuild came in between. */
  boolean isApplied() {
    return applied;
  }
}
