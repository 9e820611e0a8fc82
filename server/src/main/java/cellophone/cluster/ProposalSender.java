package cellophone.cluster;

import cellophone.control.Consensus.Proposal;
import cellophone.engine.Refusal;
import cellophone.support.LruMap;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** This machine's proposals on their way to the others. Those that wait go as one motion. */
final class ProposalSender {
  private static final int MAX_UNSENT = 10_000;

  private final Transport transport;
  private final SharedClock clock;
  private final SecureRandom random = new SecureRandom();
  private final BlockingQueue<Proposal> unsent = new ArrayBlockingQueue<>(MAX_UNSENT);
  private final AtomicBoolean flushing = new AtomicBoolean();
  private final Map<Long, List<Proposal>> sent = LruMap.create(4096);

  ProposalSender(Transport transport, SharedClock clock) {
    this.transport = transport;
    this.clock = clock;
  }

  /** For any thread. Returns true if the caller must see to a {@link #flush}. */
  boolean add(Proposal proposal) throws Refusal {
    if (!unsent.offer(proposal)) {
      throw new Refusal(
          "more than the limit of 10,000 commands would be waiting for the other machines");
    }
    return !flushing.getAndSet(true);
  }

  /** Returns how many could not be sent. */
  int flush() {
    flushing.set(false);
    List<Proposal> proposals = new ArrayList<>();
    unsent.drainTo(proposals);
    long id = random.nextLong();
    Map<String, Object> motion =
        Map.of(
            "motion",
            id,
            "at",
            (long) clock.at(System.nanoTime()),
            "all",
            proposals.stream().map(Proposal::written).toList());
    if (proposals.isEmpty() || !transport.broadcastOrdered(motion)) {
      return proposals.size();
    }
    sent.put(id, proposals);
    return 0;
  }

  /** The proposals of a motion, if it is this machine's. */
  @Nullable List<Proposal> takeOwn(long id) {
    return sent.remove(id);
  }
}
