package cellophone.engine;

import cellophone.support.SpscRing;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The events of a piece as they are stamped, for one reader. */
public final class CommandFeed {
  private final Predicate<CommandBatch> wanted;
  private final SpscRing<AtomicReference<CommandBatch>> stamped =
      new SpscRing<>(CommandQueue.CAPACITY, AtomicReference::new);
  private final Queue<CommandBatch> recordedLate = new ArrayBlockingQueue<>(1024);
  private volatile boolean overrun;

  CommandFeed(Predicate<CommandBatch> wanted) {
    this.wanted = wanted;
  }

  /** For the audio thread. */
  void add(CommandBatch batch) {
    if (wanted.test(batch)) {
      AtomicReference<CommandBatch> slot = stamped.claim();
      if (slot == null) {
        overrun = true;
      } else {
        slot.set(batch);
        stamped.publish();
      }
    }
  }

  /** For any other thread. */
  void addLate(CommandBatch batch) {
    if (wanted.test(batch) && !recordedLate.offer(batch)) {
      overrun = true;
    }
  }

  /** The oldest that has not been taken; or null. */
  public @Nullable CommandBatch poll() {
    AtomicReference<CommandBatch> slot = stamped.peek();
    if (slot == null) {
      return recordedLate.poll();
    }
    CommandBatch batch = slot.getAndSet(null);
    stamped.release();
    return batch;
  }

  /** Whether any has been lost, because the reader was too slow. */
  public boolean isOverrun() {
    return overrun;
  }
}
