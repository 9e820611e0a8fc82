package cellophone.engine;

import cellophone.support.SpscRing;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Hands an engine's batches to one reader, such as the journal, as they are stamped. Once it is
 * closed or overrun, it holds no batch and stays empty.
 */
public final class CommandFeed implements AutoCloseable {
  /** A few thousand frames for a canvas would fill the heap long before they fill the ring. */
  private static final long MAX_BYTES = 32 << 20;

  private record Queues(
      SpscRing<AtomicReference<CommandBatch>> stamped, Queue<CommandBatch> recordedLate) {}

  private final Predicate<CommandBatch> wanted;
  private final Consumer<CommandFeed> onClose;
  private final AtomicLong bytes = new AtomicLong();
  private volatile @Nullable Queues queues =
      new Queues(
          new SpscRing<>(CommandQueue.CAPACITY, AtomicReference::new),
          new ArrayBlockingQueue<>(1024));
  private volatile boolean overrun;

  CommandFeed(Predicate<CommandBatch> wanted, Consumer<CommandFeed> onClose) {
    this.wanted = wanted;
    this.onClose = onClose;
  }

  /** Called on the audio thread. */
  void add(CommandBatch batch) {
    Queues open = queues;
    if (open != null && wanted.test(batch)) {
      AtomicReference<CommandBatch> slot = open.stamped.claim();
      if (slot == null || bytes.addAndGet(batch.argumentBytes()) > MAX_BYTES) {
        overrun();
      } else {
        slot.set(batch);
        open.stamped.publish();
      }
    }
  }

  /** Adds a batch that {@linkplain CommandBatch#isRecordedLate is recorded late}, on any thread. */
  void addLate(CommandBatch batch) {
    Queues open = queues;
    if (open != null && wanted.test(batch) && !open.recordedLate.offer(batch)) {
      overrun();
    }
  }

  private void overrun() {
    overrun = true;
    queues = null;
  }

  /** Removes the oldest batch; null if there is none. */
  public @Nullable CommandBatch poll() {
    Queues open = queues;
    if (open == null) {
      return null;
    }
    AtomicReference<CommandBatch> slot = open.stamped.peek();
    if (slot == null) {
      return open.recordedLate.poll();
    }
    CommandBatch batch = slot.getAndSet(null);
    open.stamped.release();
    bytes.addAndGet(-batch.argumentBytes());
    return batch;
  }

  /** Whether the feed has ended because its reader was too slow. */
  public boolean isOverrun() {
    return overrun;
  }

  @Override
  public void close() {
    queues = null;
    onClose.accept(this);
  }
}
