package cellophone.cluster;

import cellophone.control.SceneStore;
import cellophone.engine.Refusal;
import cellophone.support.Json;
import java.io.IOException;

/**
 * Keeps the scenes that this machine had stored before it took another's state, and gives them to
 * the others. It runs on the cluster thread.
 */
final class SceneSharing {
  private static final long RETRY_NANOS = 5_000_000_000L;

  private final SceneStore scenes;
  private final ClusterProposer proposer;
  private final String machine;

  /** Whether this machine has scenes that the others may lack. */
  private boolean unshared;

  private long proposedAt;

  SceneSharing(SceneStore scenes, ClusterProposer proposer, String machine) {
    this.scenes = scenes;
    this.proposer = proposer;
    this.machine = machine;
  }

  /** Puts this machine's earlier scenes back. */
  void keep(Json.Value own) throws IOException {
    if (scenes.merge(own, machine)) {
      unshared = true;
      proposedAt = System.nanoTime() - RETRY_NANOS;
    }
  }

  /** Proposes the scenes that were put back, and does so again until that has been agreed. */
  void poll(long now) {
    if (unshared && now - proposedAt >= RETRY_NANOS) {
      proposedAt = now;
      try {
        proposer.proposeMerge(scenes);
      } catch (Refusal full) {
        // The next attempt may find room.
      }
    }
  }

  void merge(Json.Value agreed, String from, boolean proposedHere) throws IOException {
    scenes.merge(agreed, from);
    unshared &= !proposedHere;
  }
}
