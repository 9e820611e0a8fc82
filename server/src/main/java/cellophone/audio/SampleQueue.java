package cellophone.audio;

import java.util.concurrent.atomic.AtomicLong;

/**
 * A wait-free ring of multichannel samples with one writer and one reader, which may each move any
 * number of frames at a time.
 */
final class SampleQueue {
  private final float[][] ring;
  private final int mask;
  private final AtomicLong written = new AtomicLong();
  private final AtomicLong read = new AtomicLong();

  /** The capacity is at least {@code frames}. */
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

  /** The total number of frames that the reader has released. */
  long released() {
    return read.get();
  }

  /** Writes a sample. The frame is counted from the end of the last commit. */
  void set(int channel, int frame, float sample) {
    ring[channel][(int) (written.getPlain() + frame) & mask] = sample;
  }

  void commit(int frames) {
    written.addAndGet(frames);
  }

  /** Reads a sample. The frame is counted from the oldest one not yet released. */
  float get(int channel, int frame) {
    return ring[channel][(int) (read.getPlain() + frame) & mask];
  }

  void release(int frames) {
    read.addAndGet(frames);
  }
}
