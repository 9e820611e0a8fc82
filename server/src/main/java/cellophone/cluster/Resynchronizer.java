package cellophone.cluster;

import cellophone.control.Replicator;
import cellophone.engine.CatchUpReplica;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives this machine the state of another, and does so ever more seldom if that does not help. For
 * the cluster's thread.
 */
final class Resynchronizer {
  private static final Logger LOG = LoggerFactory.getLogger(Resynchronizer.class);
  private static final String TOPIC = "mending";
  private static final int SNAPSHOT_ATTEMPTS = 3;

  private final Cluster cluster;
  private final Engine engine;
  private final Replicator replicator;
  private final Runnable onSuccess;
  private @Nullable CatchUpReplica replica;
  private boolean busy;
  private boolean closed;
  private int attempts;

  /** The checks to let pass before the next try. */
  private int checksToSkip;

  private long mends;

  Resynchronizer(Cluster cluster, Engine engine, Replicator replicator, Runnable onSuccess) {
    this.cluster = cluster;
    this.engine = engine;
    this.replicator = replicator;
    this.onSuccess = onSuccess;
  }

  long mends() {
    return mends;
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
      // Snapshots have not helped, so it takes the patch and the commands too.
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
    busy = true;
    cluster.fetch(
        from,
        parcel -> {
          busy = parcel.isPresent() && !closed;
          if (busy) {
            begin(new CatchUpReplica(engine, parcel.orElseThrow().state().snapshot()), from);
          }
        });
  }

  private void begin(CatchUpReplica next, Member from) {
    replica = next;
    replicator.forwardTo(next);
    cluster.threads.offload(
        () -> takeOver(next),
        taken -> {
          busy = false;
          replica = null;
          replicator.forwardTo(null);
          if (taken) {
            mends++;
            onSuccess.run();
            LOG.info("has taken the state of '{}'", from.name());
          }
        });
  }

  private static boolean takeOver(CatchUpReplica next) {
    try {
      return next.catchUpAndInject();
    } catch (Refusal | RuntimeException e) {
      LOG.warn("cannot take the state of another machine: {}", e.getMessage());
      return false;
    }
  }

  void close() {
    closed = true;
    if (replica != null) {
      replica.cancel();
    }
  }
}
