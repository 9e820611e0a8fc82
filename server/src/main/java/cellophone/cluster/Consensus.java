package cellophone.cluster;

import cellophone.control.EchoFilter;
import cellophone.engine.Refusal;
import java.util.Map;

/** Gives the proposals of all machines one order, and each a sample. Thread-safe. */
interface Consensus {
  /**
   * Something for all machines to do. A {@link ClusterProposer} writes it, and each {@link
   * Replicator} reads it.
   *
   * @param json what is sent to the other machines
   * @param echoes stays on this machine
   */
  record Proposal(Map<String, Object> json, EchoFilter echoes) {}

  /** The proposal comes back to every machine's replicator with a time. This never waits. */
  void propose(Proposal proposal) throws Refusal;

  boolean isLeader();

  boolean hasMachine(String name);

  /**
   * Has the leader's patch and state fetched. Returns false if that is this machine, or leaves
   * something out.
   */
  boolean rejoin();

  /** How long ago the leader was last known to be alive. */
  double secondsSinceLeaderHeard();

  /** The samples from now until a change of shape can take effect. */
  long rebuildLatency();
}
