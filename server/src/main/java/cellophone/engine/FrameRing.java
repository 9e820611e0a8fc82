package cellophone.engine;

import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.support.RingBuffers;
import com.lmax.disruptor.Sequence;
import com.lmax.disruptor.SingleProducerSequencer;
import java.util.Arrays;

/**
 * The ring of frames of one output port. It starts with a blank frame, so there is always a newest
 * one.
 */
final class FrameRing<F extends Frame> {
  /** A Disruptor's own slots are padded, which costs a large graph two cache misses a frame. */
  private final Frame[] frames;

  private final SingleProducerSequencer sequencer;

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
    frames = new Frame[RingBuffers.slots(depth)];
    sequencer = RingBuffers.sequencer(frames.length, slowest);
    Arrays.setAll(frames, slot -> shape.newFrame());
    publish(claim());
  }

  long claim() {
    if (readers.length > 0) {
      return RingBuffers.claim(sequencer);
    }
    // Many outputs have no reader, and looking for room would cost them a memory fence a frame.
    long next = cursor() + 1;
    sequencer.claim(next);
    return next;
  }

  void publish(long sequence) {
    sequencer.publish(sequence);
  }

  boolean isFull() {
    return readers.length > 0 && !sequencer.hasAvailableCapacity(1);
  }

  long cursor() {
    return sequencer.getCursor();
  }

  @SuppressWarnings("unchecked") // the shape has made each
  F get(long sequence) {
    return (F) frames[(int) sequence & (frames.length - 1)];
  }

  int depth() {
    return frames.length;
  }

  RingReader<?>[] readers() {
    return readers;
  }

  void readers(RingReader<?>[] all) {
    readers = all;
  }
}
