package cellophone.support;

import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.InsufficientCapacityException;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import com.lmax.disruptor.Sequenced;
import com.lmax.disruptor.SingleProducerSequencer;
import com.lmax.disruptor.WaitStrategy;
import java.util.function.Supplier;

/** Makes and fills Disruptor rings that have one writer, and readers that poll. */
public final class RingBuffers {
  /** The one that does nothing on publishing, since no reader ever waits. */
  private static final WaitStrategy NO_WAITING = new BusySpinWaitStrategy();

  private RingBuffers() {}

  /**
   * Makes a ring of at least so many slots.
   *
   * @param gate the last slot that the writer may overwrite
   */
  public static <T> RingBuffer<T> create(int slots, Supplier<T> maker, Sequence gate) {
    RingBuffer<T> ring = RingBuffer.createSingleProducer(maker::get, slots(slots), NO_WAITING);
    ring.addGatingSequences(gate);
    return ring;
  }

  /** The same without the slots, for an owner that keeps them in an array of that length. */
  public static SingleProducerSequencer sequencer(int length, Sequence gate) {
    SingleProducerSequencer sequencer = new SingleProducerSequencer(length, NO_WAITING);
    sequencer.addGatingSequences(gate);
    return sequencer;
  }

  /** Rounds up to a power of two, as a ring's size must be. */
  public static int slots(int atLeast) {
    return Integer.highestOneBit(2 * Math.max(1, atLeast) - 1);
  }

  /** Claims the next slot, which the caller has found to be free. */
  public static long claim(Sequenced ring) {
    try {
      return ring.tryNext();
    } catch (InsufficientCapacityException e) {
      throw new IllegalStateException("a writer checks for room first", e);
    }
  }
}
