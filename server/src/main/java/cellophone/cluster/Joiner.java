package cellophone.cluster;

import cellophone.control.FiringProgress;
import cellophone.state.SavedState;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds out how a session begins: from the state of the machines that are playing, or as the one
 * that starts the piece.
 */
final class Joiner {
  private static final Logger LOG = LoggerFactory.getLogger(Joiner.class);
  private static final long POLL_NANOS = 20_000_000;

  /**
   * How long to wait before starting the piece for a machine that is reachable but not yet a
   * member.
   */
  private static final long MERGE_WAIT_NANOS = 8_000_000_000L;

  private static final long JOIN_TIMEOUT_NANOS = 40_000_000_000L;

  /** How far the others were in the state that they gave. */
  record Position(long chain, FiringProgress firings) {}

  private final Cluster cluster;
  private final Set<String> machines;
  private volatile long savedTime = -1;
  private volatile @Nullable Position joinedAt;

  Joiner(Cluster cluster, Set<String> machines) {
    this.cluster = cluster;
    this.machines = machines;
  }

  /** As {@link Cluster#join}. It waits, so it is not for the cluster thread. */
  Optional<SavedState> join(long saved) throws IOException {
    savedTime = saved;
    joinedAt = null;
    for (long began = System.nanoTime();
        !cluster.transport.isClosed();
        LockSupport.parkNanos(POLL_NANOS)) {
      long waited = System.nanoTime() - began;
      Optional<SavedState> theirs = cluster.threads.call(this::donor).flatMap(this::fetch);
      if (theirs.isPresent()) {
        return theirs;
      } else if (cluster.transport.hasTried()
          && (waited > JOIN_TIMEOUT_NANOS || cluster.threads.call(() -> isFounder(waited)))) {
        LOG.info("no other machine is playing, so this one begins");
        return Optional.empty();
      }
    }
    throw new IOException("stopped before it had joined the others");
  }

  /** The leader, once this machine has its time and is getting its stamps. */
  private Optional<Member> donor() {
    return cluster.clock.isSynchronized() && cluster.stamps.hasUnmatched()
        ? cluster.leader()
        : Optional.empty();
  }

  private Optional<SavedState> fetch(Member donor) {
    Optional<StateTransfer> transfer = cluster.states.fetch(donor, JOIN_TIMEOUT_NANOS / 1_000_000);
    if (transfer.isPresent()) {
      LOG.info("joins the piece of '{}'", donor.name());
      joinedAt = new Position(transfer.get().chain(), transfer.get().firings());
    }
    return transfer.map(StateTransfer::state);
  }

  private boolean isFounder(long waited) {
    Membership membership = cluster.membership;
    boolean othersReachable =
        machines.stream()
            .anyMatch(name -> !membership.has(name) && cluster.transport.isReachable(name));
    return membership.leader(false).isEmpty()
        && membership.founder().equals(Optional.of(cluster.self()))
        && (!othersReachable || waited > MERGE_WAIT_NANOS);
  }

  /** Null if the last {@link #join} has left it to this machine to begin. */
  @Nullable Position joinedAt() {
    return joinedAt;
  }

  /** What this machine tells the others while it has no session. */
  MachineReport report() {
    return new MachineReport(false, savedTime, 0, MachineReport.Trust.UNVERIFIED, Map.of());
  }
}
