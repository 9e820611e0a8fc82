package cellophone.schedule;

import cellophone.control.FiringTime;
import cellophone.patch.Firing;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/**
 * The firings that a cluster has yet to confirm. Every machine finds the same ones and keeps them,
 * so that whichever comes to lead can act on those that the last leader left. For one thread.
 */
final class FiringBacklog {
  private static final int CAPACITY = 100_000;

  /** A proposal is lost if the members change while it is on its way. */
  private static final long REPEAT_NANOS = 1_000_000_000;

  /** One firing's messages of one kind: to the piece itself, or to other programs. */
  static final class Entry {
    final Firing firing;
    final FiringTime time;

    /** Whether this machine has acted on it before. */
    boolean tried;

    /** Whether its messages to other programs have left. The sending thread sets it. */
    volatile boolean sent;

    private long triedAt;

    Entry(Firing firing, FiringTime time) {
      this.firing = firing;
      this.time = time;
    }
  }

  private final Deque<Entry> entries = new ArrayDeque<>();

  void add(Firing firing, FiringTime time) {
    entries.add(new Entry(firing, time));
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  /**
   * Forgets the firings up to that serial, and gives up those that were due before that sample.
   *
   * @return how many it has given up
   */
  int prune(long confirmed, long stale) {
    int lost = 0;
    for (Entry first = entries.peek(); first != null; first = entries.peek()) {
      if (first.time.serial() > confirmed) {
        if (first.time.due() >= stale && entries.size() <= CAPACITY) {
          break;
        }
        lost++;
      }
      entries.remove();
    }
    return lost;
  }

  /** Acts, in order, on each firing that is new to this machine or has long gone unconfirmed. */
  void act(long now, Consumer<Entry> action) {
    for (Entry entry : entries) {
      if (!entry.tried || now - entry.triedAt > REPEAT_NANOS) {
        entry.triedAt = now;
        try {
          action.accept(entry);
        } finally {
          entry.tried = true;
        }
      }
    }
  }
}
