package cellophone.cluster;

import cellophone.api.Values;
import cellophone.control.EchoFilter;
import cellophone.control.FiringProgress;
import cellophone.control.FiringTime;
import cellophone.control.Message;
import cellophone.control.Proposer;
import cellophone.control.SceneStore;
import cellophone.engine.Command;
import cellophone.engine.Refusal;
import cellophone.patch.PatchSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.DoubleStream;

/**
 * Writes this machine's changes as the proposals that every {@link Replicator} reads. Thread-safe.
 */
final class ClusterProposer implements Proposer {
  private final Consensus consensus;
  private final String machine;
  private final Map<Long, CompletableFuture<Void>> barriers = new ConcurrentHashMap<>();
  private final AtomicLong barrierCount = new AtomicLong();
  private volatile FiringProgress firings = FiringProgress.NONE;

  ClusterProposer(Consensus consensus, String machine) {
    this.consensus = consensus;
    this.machine = machine;
  }

  @Override
  public void proposeMessages(
      List<Message> messages, long notBefore, EchoFilter echoes, boolean fromConnection)
      throws Refusal {
    consensus.propose(
        new Consensus.Proposal(
            Map.of(
                "do",
                messages.stream().map(Message::toJson).toList(),
                "at",
                notBefore,
                "holder",
                fromConnection ? machine : ""),
            echoes));
  }

  @Override
  public void proposeFiring(List<Message> messages, FiringTime time) throws Refusal {
    List<?> all = messages.stream().map(Message::toJson).toList();
    propose(Map.of("do", all, "at", time.due(), "fired", time.toJson()));
  }

  @Override
  public void proposeSent(FiringTime time) throws Refusal {
    propose(Map.of("sent", time.serial()));
  }

  @Override
  public FiringProgress firings() {
    return firings;
  }

  /** Is told of each agreement, and of the progress of a machine whose commands this one takes. */
  void setFirings(FiringProgress agreed) {
    firings = agreed;
  }

  @Override
  public void proposePatch(PatchSource source) throws Refusal {
    propose(Map.of("text", source.text(), PatchSource.INCLUDES, source.includes()));
  }

  @Override
  public void proposeOpen(Command.SetOpen change) throws Refusal {
    propose(Map.of("open", change.open(), "fade", change.samples()));
  }

  @Override
  public CompletableFuture<Void> barrier() throws Refusal {
    long number = barrierCount.incrementAndGet();
    CompletableFuture<Void> passed = new CompletableFuture<>();
    barriers.values().removeIf(CompletableFuture::isDone);
    barriers.put(number, passed);
    try {
      propose(Map.of("barrier", number));
    } catch (Refusal e) {
      barriers.remove(number);
      throw e;
    }
    return passed;
  }

  /** One of this machine's own barriers has been agreed. */
  void passBarrier(long number) {
    CompletableFuture<Void> passed = barriers.get(number);
    if (passed != null) {
      passed.complete(null);
    }
  }

  /** Sends one frame to the relay of that name. */
  void proposeValues(String relay, Values frame) throws Refusal {
    propose(
        Map.of(
            "relay",
            relay,
            "frame",
            DoubleStream.concat(DoubleStream.of(frame.span()), DoubleStream.of(frame.array()))
                .boxed()
                .toList()));
  }

  void proposeStore(String scene, Map<String, Object> values) throws Refusal {
    propose(Map.of("store", scene, "values", values));
  }

  /** Offers this machine's stored scenes to those that lack any. */
  void proposeMerge(SceneStore scenes) throws Refusal {
    propose(Map.of("merge", scenes.toJson(), "from", machine));
  }

  private void propose(Map<String, Object> json) throws Refusal {
    consensus.propose(new Consensus.Proposal(json, EchoFilter.NONE));
  }

  @Override
  public boolean isLeader() {
    return consensus.isLeader();
  }

  @Override
  public boolean hasMachine(String name) {
    return consensus.hasMachine(name);
  }

  @Override
  public boolean rejoin() {
    return consensus.rejoin();
  }

  @Override
  public double secondsSinceLeaderHeard() {
    return consensus.secondsSinceLeaderHeard();
  }

  @Override
  public long rebuildLatency() {
    return consensus.rebuildLatency();
  }
}
