package cellophone.cluster;

import cellophone.cluster.Consensus.Proposal;
import cellophone.engine.Refusal;
import cellophone.support.LruMap;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/** Sends this machine's proposals to the cluster. All that are waiting go as one bundle. */
final class ProposalSender {
  private static final int MAX_UNSENT = 10_000;

  private final Transport transport;
  private final SharedClock clock;
  private final SecureRandom random = new SecureRandom();
  private final BlockingQueue<Proposal> unsent = new ArrayBlockingQueue<>(MAX_UNSENT);

  private final Map<Long, List<Proposal>> sent = LruMap.create(4096);

  ProposalSender(Transport transport, SharedClock clock) {
    this.transport = transport;
    this.clock = clock;
  }

  /** Queues a proposal for the next {@link #flush}. Any thread may call it. */
  void add(Proposal proposal) throws Refusal {
    if (!unsent.offer(proposal)) {
      throw new Refusal(
          "more than the limit of 10,000 commands would be waiting for the other machines");
    }
  }

  /**
   * Sends what is waiting, and returns the number of proposals that were dropped. A throw leaves
   * them waiting.
   */
  int flush() {
    if (unsent.isEmpty()) {
      return 0;
    }
    List<Proposal> proposals = List.copyOf(unsent);
    long id = random.nextLong();
    sent.put(id, proposals);
    boolean queued =
        transport.broadcastOrdered(
            Map.of(
                "motion",
                id,
                "at",
                (long) clock.at(System.nanoTime()),
                "all",
                proposals.stream().map(Proposal::json).toList()));
    for (int i = 0; i < proposals.size(); i++) {
      unsent.remove();
    }
    return queued ? 0 : proposals.size();
  }

  /** Returns and forgets the proposals of a bundle; null if another machine sent it. */
  @Nullable List<Proposal> takeOwn(long id) {
    return sent.remove(id);
  }
}
