package cellophone.api;

import java.util.Arrays;

/** One block of samples on one or more channels. Full scale is 1. */
public final class Audio extends Frame {
  private final float[][] channels;

  Audio(int channels, int length) {
    this.channels = new float[channels][length];
  }

  public int channels() {
    return channels.length;
  }

  public int length() {
    return channels[0].length;
  }

  /** The samples themselves. Channels count from 0. */
  public float[] channel(int index) {
    return channels[index];
  }

  /** Silences a stretch of every channel. */
  public void clear(int offset, int length) {
    for (float[] channel : channels) {
      Arrays.fill(channel, offset, offset + length, 0);
    }
  }

  /** The largest sample in a stretch; not finite if any of them is not. */
  public float peak(int offset, int length) {
    // Without their signs, floats are in the order of their bits, and NaN is above all.
    int peak = 0;
    for (float[] channel : channels) {
      for (int i = offset; i < offset + length; i++) {
        peak = Math.max(peak, Float.floatToRawIntBits(channel[i]) & Integer.MAX_VALUE);
      }
    }
    return Float.intBitsToFloat(peak);
  }

  /** Writes the mean of the channels to the same stretch of an array. */
  public void mixDown(float[] into, int offset, int length) {
    Arrays.fill(into, offset, offset + length, 0);
    float share = 1f / channels.length;
    for (float[] channel : channels) {
      for (int i = offset; i < offset + length; i++) {
        into[i] += channel[i] * share;
      }
    }
  }

  @Override
  public void clear() {
    for (float[] channel : channels) {
      Arrays.fill(channel, 0);
    }
  }

  @Override
  public void copy(Frame source) {
    for (int c = 0; c < channels.length; c++) {
      System.arraycopy(((Audio) source).channels[c], 0, channels[c], 0, length());
    }
  }
}
