package cellophone.engine;

import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.support.RingBuffers;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;

/** The frames of one output port. Slot 0 starts as a blank frame, so there is always a newest. */
final class FrameRing<F extends Frame> {
  private final RingBuffer<F> frames;

  /** Only the writer's thread touches this. */
  private RingReader<?>[] readers = {};

  FrameRing(Shape<F> shape, int depth) {
    // One sequence stands for all readers, since adding a Disruptor's own would allocate.
    Sequence slowest =
        new Sequence() {
          @Override
          public long get() {
            long released = cursor() - 1;
            for (RingReader<?> reader : readers) {
              released = Math.min(released, reader.released());
            }
            return released;
          }
        };
    frames = RingBuffers.create(depth, shape::newFrame, slowest);
    publish(claim());
  }

  long claim() {
    return RingBuffers.claim(frames);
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

  RingReader<?>[] readers() {
    return readers;
  }

  void readers(RingReader<?>[] all) {
    readers = all;
  }
}
