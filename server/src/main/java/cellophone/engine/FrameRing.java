package cellophone.engine;

import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.support.RingBuffers;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;

/**
 * The ring of frames of one output port. It starts with a blank frame, so there is always a newest
 * one.
 */
final class FrameRing<F extends Frame> {
  private final RingBuffer<F> frames;

  /** Only the writer's thread touches this. */
  private RingReader<?>[] readers = {};

  FrameRing(Shape<F> shape, int depth) {
    // One gating sequence stands for all readers, since adding one to a Disruptor allocates.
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
    return readers.length > 0 && !frames.hasAvailableCapacity(1);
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
