package cellophone.control;

import cellophone.engine.Refusal;
import java.util.Map;
import java.util.function.BiConsumer;

/** How the machines of a cluster come to do the same things at the same samples. For any thread. */
public interface Consensus {
  /**
   * Something for all machines to do. The {@link Replicator} makes it and reads it.
   *
   * @param written for JSON
   * @param known as for {@link Controller#handle}; it stays on this machine
   */
  record Proposal(Map<String, Object> written, BiConsumer<String, Object> known) {}

  /** It comes back to every machine's ledger with a time. This never waits. */
  void propose(Proposal proposal) throws Refusal;

  /** Whether this machine is the one that gives the cues. */
  boolean isLeader();

  /** The seconds back to when the one that does was last known to be well. */
  double secondsSinceLeaderHeard();

  /** The samples from now that a change of shape takes to land. */
  long rebuildLatency();
}
