package cellophone.control;

import cellophone.engine.Command;
import cellophone.engine.Refusal;
import cellophone.patch.PatchSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A cluster, as the {@link Controller} sees it. What is proposed comes back to every machine with a
 * time, and is then committed. Thread-safe; no method waits.
 */
public interface Proposer {
  /**
   * The messages have been checked here, and use none of the patch's aliases.
   *
   * @param fromConnection whether their notes are to end if this machine goes
   */
  void proposeMessages(
      List<Message> messages, long notBefore, EchoFilter echoes, boolean fromConnection)
      throws Refusal;

  /**
   * Like {@link #proposeMessages}, for a rule. A firing is passed over unless it is later than the
   * last that was agreed, so it may be proposed twice, and by two machines.
   */
  void proposeFiring(List<Message> messages, FiringTime time) throws Refusal;

  /** Tells all machines that the firings up to that one have been sent to the other programs. */
  void proposeSent(FiringTime time) throws Refusal;

  FiringProgress firings();

  /** Proposes the texts of a patch. Its flags are this machine's own. */
  void proposePatch(PatchSource source) throws Refusal;

  void proposeOpen(Command.SetOpen change) throws Refusal;

  /**
   * Completes when all that this machine has proposed so far is committed here. The caller gives it
   * a timeout, since a proposal can be lost.
   */
  CompletableFuture<Void> barrier() throws Refusal;

  /**
   * Has this machine take the patch and the state of one that leaves nothing out. Returns false if
   * there is none.
   */
  boolean rejoin();

  /** Whether this machine is the one that runs the schedule. */
  boolean isLeader();

  /** Whether the machine of that name is in the cluster now. */
  boolean hasMachine(String name);

  /** How long ago the leader was last known to be alive. */
  double secondsSinceLeaderHeard();

  /** The samples from now until a change of shape can take effect. */
  long rebuildLatency();
}
