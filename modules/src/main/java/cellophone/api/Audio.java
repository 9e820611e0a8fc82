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

  /** Adds a block of the same length. One with fewer channels is repeated across them. */
  public void add(Audio other) {
    for (int c = 0; c < channels.length; c++) {
      float[] from = other.channels[c % other.channels.length];
      float[] to = channels[c];
      for (int i = 0; i < to.length; i++) {
        to[i] += from[i];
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
