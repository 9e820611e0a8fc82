package cellophone.dsp;

import java.util.Arrays;

/** The recent past of one channel, which can be read at any delay. */
public final class EchoLine {
  /** How many samples to either side of its delay {@link #at} reads. */
  public static final int REACH = 2;

  private final float[] samples;
  private int next;

  /** How many samples back are valid. Older ones read as silence, so clearing costs nothing. */
  private int filled;

  public EchoLine(int longestDelay) {
    samples = new float[longestDelay + REACH];
  }

  /** Copies the samples that were written {@code delay} ago and on. The count is at most that. */
  public void read(int delay, float[] into, int count) {
    int silent = Math.max(0, Math.min(count, delay - filled));
    Arrays.fill(into, 0, silent, 0);
    int from = index(delay - silent);
    int first = Math.min(count - silent, samples.length - from);
    System.arraycopy(samples, from, into, silent, first);
    System.arraycopy(samples, 0, into, silent + first, count - silent - first);
  }

  /** The sound at a delay between samples, by Lagrange's cubic, which amplifies no frequency. */
  public float at(double delay) {
    int whole = (int) delay;
    float t = (float) (delay - whole);
    float outer = t * (t - 1) / 6;
    float inner = (t + 1) * (t - 2) / 2;
    return outer * ((2 - t) * sample(whole - 1) + (t + 1) * sample(whole + 2))
        + inner * ((t - 1) * sample(whole) - t * sample(whole + 1));
  }

  private float sample(int delay) {
    return delay > filled ? 0 : samples[index(delay)];
  }

  private int index(int delay) {
    return delay > next ? next - delay + samples.length : next - delay;
  }

  public void write(float[] from, int count) {
    int first = Math.min(count, samples.length - next);
    System.arraycopy(from, 0, samples, next, first);
    System.arraycopy(from, first, samples, 0, count - first);
    next = (next + count) % samples.length;
    filled = Math.min(samples.length, filled + count);
  }

  public void clear() {
    filled = 0;
  }
}
