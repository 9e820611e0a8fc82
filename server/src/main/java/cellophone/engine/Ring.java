package cellophone.engine;

import cellophone.api.Frame;
import cellophone.api.Shape;
import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.InsufficientCapacityException;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import java.util.function.Supplier;

/** The frames of one output port. Slot 0 starts as a blank frame, so there is always a newest. */
final class Ring<F extends Frame> {
  private final RingBuffer<F> frames;

  /** Only the writer's thread touches this. */
  private Link<?>[] readers = {};

  Ring(Shape<F> shape, int depth) {
    // One sequence stands for all readers, since adding a Disruptor's own would allocate.
    Sequence slowest =
        new Sequence() {
          @Override
          public long get() {
            long released = cursor() - 1;
            for (Link<?> reader : readers) {
              released = Math.min(released, reader.released());
            }
            return released;
          }
        };
    frames = create(depth, shape::newFrame, slowest);
    publish(claim());
  }

  /** Readers poll, so the wait strategy is the one that does nothing on publishing. */
  static <T> RingBuffer<T> create(int slots, Supplier<T> maker, Sequence gate) {
    RingBuffer<T> ring =
        RingBuffer.createSingleProducer(maker::get, slots(slots), new BusySpinWaitStrategy());
    ring.addGatingSequences(gate);
    return ring;
  }

  /** The power of two that holds so many. */
  static int slots(int atLeast) {
    return Integer.highestOneBit(2 * Math.max(1, atLeast) - 1);
  }

  static long claim(RingBuffer<?> ring) {
    try {
      return ring.tryNext();
    } catch (InsufficientCapacityException e) {
      throw new IllegalStateException("a writer checks for room first", e);
    }
  }

  long claim() {
    return claim(frames);
  }

  void publish(long sequence) {
    frames.publish(sequence);
  }

  boolean isFull() {
    return !frames.hasAvailableCapacity(1);
  }

  long cursor() {
    return frames.getCursor();
  }

  F get(long sequence) {
    return frames.get(sequence);
  }

  int depth() {
    return frames.getBufferSize();
  }

  Link<?>[] readers() {
    return readers;
  }

  void readers(Link<?>[] all) {
    readers = all;
  }
}
