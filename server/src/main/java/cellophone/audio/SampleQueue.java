package cellophone.audio;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Passes frames of samples from one thread to one other, in pieces of any size. Neither ever waits.
 */
final class SampleQueue {
  private final float[][] ring;
  private final int mask;
  private final AtomicLong written = new AtomicLong();
  private final AtomicLong read = new AtomicLong();

  /** It holds at least that many frames. */
  SampleQueue(int channels, int frames) {
    mask = 2 * Integer.highestOneBit(frames) - 1;
    ring = new float[channels][mask + 1];
  }

  int size() {
    return (int) (written.get() - read.get());
  }

  int room() {
    return mask + 1 - size();
  }

  /** All that have been released. */
  long released() {
    return read.get();
  }

  /** For the writer: a sample of the frame so many after the last that was committed. */
  void set(int channel, int frame, float sample) {
    ring[channel][(int) (written.getPlain() + frame) & mask] = sample;
  }

  void commit(int frames) {
    written.addAndGet(frames);
  }

  /** For the reader: a sample of the frame so many after the oldest. */
  float get(int channel, int frame) {
    return ring[channel][(int) (read.getPlain() + frame) & mask];
  }

  void release(int frames) {
    read.addAndGet(frames);
  }
}
