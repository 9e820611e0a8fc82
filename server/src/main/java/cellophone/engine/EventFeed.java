package cellophone.engine;

import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The events of a piece as they are stamped, for one reader. */
public final class EventFeed {
  private final Predicate<Event> wanted;
  private final Handoff<AtomicReference<Event>> stamped =
      new Handoff<>(Inbox.ROOM, AtomicReference::new);
  private final Queue<Event> afterthoughts = new ArrayBlockingQueue<>(1024);
  private volatile boolean overrun;

  EventFeed(Predicate<Event> wanted) {
    this.wanted = wanted;
  }

  /** For the audio thread. */
  void add(Event event) {
    if (wanted.test(event)) {
      AtomicReference<Event> slot = stamped.claim();
      if (slot == null) {
        overrun = true;
      } else {
        slot.set(event);
        stamped.publish();
      }
    }
  }

  /** For any other thread. */
  void addLate(Event event) {
    if (wanted.test(event) && !afterthoughts.offer(event)) {
      overrun = true;
    }
  }

  /** The oldest that has not been taken; or null. */
  public @Nullable Event poll() {
    AtomicReference<Event> slot = stamped.peek();
    if (slot == null) {
      return afterthoughts.poll();
    }
    Event event = slot.getAndSet(null);
    stamped.release();
    return event;
  }

  /** Whether any has been lost, because the reader was too slow. */
  public boolean isOverrun() {
    return overrun;
  }
}
