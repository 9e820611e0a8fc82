package cellophone.support;

import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A ring of preallocated slots with a single producer and a single consumer. Neither waits or
 * allocates.
 */
public final class SpscRing<T> {
  private final RingBuffer<T> ring;
  private final Sequence read = new Sequence();
  private long claimed;

  /** The number of slots is rounded up to a power of two. */
  public SpscRing(int slots, Supplier<T> maker) {
    ring = RingBuffers.create(slots, maker, read);
  }

  /** For the writer: a slot to fill and then {@link #publish}, or null if all are taken. */
  public @Nullable T claim() {
    if (!hasRoom()) {
      return null;
    }
    claimed = RingBuffers.claim(ring);
    return ring.get(claimed);
  }

  /** For the writer. */
  public boolean hasRoom() {
    return ring.hasAvailableCapacity(1);
  }

  public void publish() {
    ring.publish(claimed);
  }

  /** For the reader: the oldest slot, which is its own until {@link #release}; or null. */
  public @Nullable T peek() {
    return peek(0);
  }

  /** For the reader: the slot so many after the oldest, or null. */
  public @Nullable T peek(int later) {
    long next = read.get() + 1 + later;
    return next <= ring.getCursor() ? ring.get(next) : null;
  }

  public void release() {
    read.set(read.get() + 1);
  }
}
