package cellophone.cluster;

import cellophone.engine.CatchUpReplica;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Replaces this machine's diverged state with another machine's, and backs off if that does not
 * help. It runs on the cluster thread.
 */
final class Resynchronizer {
  private static final Logger LOG = LoggerFactory.getLogger(Resynchronizer.class);
  private static final String TOPIC = "cluster resync attempts";
  private static final int SNAPSHOT_ATTEMPTS = 3;

  private final Cluster cluster;
  private final Engine engine;
  private final Replicator replicator;
  private final Runnable onSuccess;
  private @Nullable CatchUpReplica replica;
  private boolean busy;
  private boolean closed;
  private int attempts;

  /** The number of failed comparisons to ignore before the next attempt. */
  private int checksToSkip;

  private long resyncs;

  Resynchronizer(Cluster cluster, Engine engine, Replicator replicator, Runnable onSuccess) {
    this.cluster = cluster;
    this.engine = engine;
    this.replicator = replicator;
    this.onSuccess = onSuccess;
  }

  long resyncs() {
    return resyncs;
  }

  void reset() {
    attempts = 0;
    checksToSkip = 0;
    engine.health().problem(TOPIC, null);
  }

  void resynchronize(Member from, String why) {
    if (busy || checksToSkip-- > 0) {
      return;
    } else if (++attempts == SNAPSHOT_ATTEMPTS && !cluster.isLeader()) {
      // Snapshots have not helped. Leaving the chain makes the session fetch the patch and commands
      // too.
      cluster.stamps.leave();
      return;
    } else if (attempts > SNAPSHOT_ATTEMPTS + 1) {
      checksToSkip = 1 << Math.min(6, attempts - SNAPSHOT_ATTEMPTS);
      engine
          .health()
          .problem(
              TOPIC,
              "this machine does not stay in step with '%s'; it may be too slow for the piece or for cluster.latency, or have other files"
                  .formatted(from.name()));
    }
    LOG.warn("this machine {}, and will take the state of '{}'", why, from.name());
    cluster.states.fetchLater(
        from,
        transfer -> {
          busy = false;
          if (transfer.isPresent() && !closed) {
            catchUp(new CatchUpReplica(engine, transfer.get().state().snapshot()), from);
          }
        });
    busy = true;
  }

  private void catchUp(CatchUpReplica next, Member from) {
    try {
      replica = next;
      replicator.forwardTo(next);
      cluster.threads.offload(
          () -> inject(next),
          injected -> {
            stopForwarding();
            if (injected.orElse(false)) {
              resyncs++;
              onSuccess.run();
              LOG.info("has taken the state of '{}'", from.name());
            }
          });
      busy = true;
    } finally {
      if (!busy) {
        stopForwarding();
      }
    }
  }

  private void stopForwarding() {
    busy = false;
    replica = null;
    replicator.forwardTo(null);
  }

  private static Optional<Boolean> inject(CatchUpReplica next) {
    try {
      return Optional.of(next.catchUpAndInject());
    } catch (Refusal e) {
      LOG.warn("cannot take the state of another machine: {}", e.getMessage());
      return Optional.empty();
    }
  }

  void close() {
    closed = true;
    if (replica != null) {
      replica.cancel();
    }
  }
}
