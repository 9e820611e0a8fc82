package cellophone.dsp;

import java.util.Arrays;

/** A fixed delay that is read and written a chunk at a time. */
public final class DelayLine {
  private final float[] samples;
  private int position;

  public DelayLine(int length) {
    samples = new float[length];
  }

  public int length() {
    return samples.length;
  }

  /**
   * Copies the oldest samples, which the next {@link #write} replaces. The count must not exceed
   * the line's length.
   */
  public void read(float[] into, int offset, int count) {
    int first = Math.min(count, samples.length - position);
    System.arraycopy(samples, position, into, offset, first);
    System.arraycopy(samples, 0, into, offset + first, count - first);
  }

  public void write(float[] from, int offset, int count) {
    int first = Math.min(count, samples.length - position);
    System.arraycopy(from, offset, samples, position, first);
    System.arraycopy(from, offset + first, samples, 0, count - first);
    position = (position + count) % samples.length;
  }

  public void clear() {
    Arrays.fill(samples, 0);
  }
}
