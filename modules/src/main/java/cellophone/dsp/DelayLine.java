package cellophone.dsp;

import java.util.Arrays;

/** Gives back, a stretch at a time, what was put in a fixed number of samples before. */
public final class DelayLine {
  private final float[] samples;
  private int at;

  public DelayLine(int length) {
    samples = new float[length];
  }

  public int length() {
    return samples.length;
  }

  /** The oldest samples, which the next {@link #write} replaces. No more than its length. */
  public void read(float[] into, int offset, int count) {
    int first = Math.min(count, samples.length - at);
    System.arraycopy(samples, at, into, offset, first);
    System.arraycopy(samples, 0, into, offset + first, count - first);
  }

  public void write(float[] from, int offset, int count) {
    int first = Math.min(count, samples.length - at);
    System.arraycopy(from, offset, samples, at, first);
    System.arraycopy(from, offset + first, samples, 0, count - first);
    at = (at + count) % samples.length;
  }

  public void clear() {
    Arrays.fill(samples, 0);
  }
}
