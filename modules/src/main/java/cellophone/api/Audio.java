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

  /** The frame's own array for a channel, not a copy. Channels count from 0. */
  public float[] channel(int index) {
    return channels[index];
  }

  /** Zeroes a range of samples on every channel. */
  public void clear(int offset, int length) {
    for (float[] channel : channels) {
      Arrays.fill(channel, offset, offset + length, 0);
    }
  }

  /** The largest absolute sample in a range, over all channels; not finite if any sample is not. */
  public float peak(int offset, int length) {
    // Without the sign bit, floats sort as their bits do, with NaN highest.
    int peak = 0;
    for (float[] channel : channels) {
      for (int i = offset; i < offset + length; i++) {
        peak = Math.max(peak, Float.floatToRawIntBits(channel[i]) & Integer.MAX_VALUE);
      }
    }
    return Float.intBitsToFloat(peak);
  }

  /**
   * Writes the mean of the channels, over a range of samples, to the same range of {@code into}.
   */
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
