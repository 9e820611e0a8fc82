package cellophone.dsp;

import cellophone.api.Audio;
import java.util.Arrays;

/**
 * Resamples a source at a variable ratio, with a Kaiser-windowed sinc whose stop band is 100 dB
 * down.
 */
public final class Resampler {
  /** Supplies the next sample frames. */
  @FunctionalInterface
  public interface Source {
    void read(float[][] into, int offset, int count);
  }

  /** Half the kernel's length, in samples of the lower rate. */
  private static final int HALF_LENGTH = 44;

  /**
   * The -6 dB point, as a fraction of the lower rate's Nyquist frequency. The response is flat up
   * to 0.85.
   */
  private static final double CUTOFF = 0.925;

  private static final double KAISER_BETA = 10;
  private static final int TABLE_STEPS = 512;
  private static final int CHUNK = 256;
  private static final float[] KERNEL = tabulate();

  private final double highestRatio;
  private final int history;
  private final float[][] buffer;
  private final float[] weights;
  private int filled;
  private int whole;
  private double fraction;

  /** A ratio is the number of source frames for each output frame. */
  public Resampler(int channels, double highestRatio) {
    this.highestRatio = highestRatio;
    history = reach(highestRatio);
    buffer = new float[channels][4 * history + 4 * CHUNK];
    weights = new float[2 * history];
    reset();
  }

  public static long bytes(int channels, double highestRatio) {
    return 16L * (channels + 1) * (reach(highestRatio) + CHUNK);
  }

  private static int reach(double ratio) {
    return (int) Math.ceil(HALF_LENGTH * Math.max(1, ratio));
  }

  private static float[] tabulate() {
    float[] kernel = new float[(HALF_LENGTH + 2) * TABLE_STEPS];
    kernel[0] = (float) CUTOFF;
    for (int i = 1; i < HALF_LENGTH * TABLE_STEPS; i++) {
      double x = (double) i / TABLE_STEPS;
      double window =
          bessel(KAISER_BETA * Math.sqrt(1 - x * x / (HALF_LENGTH * HALF_LENGTH)))
              / bessel(KAISER_BETA);
      kernel[i] = (float) (window * ExactMath.sinTurns(CUTOFF * x / 2) / (Math.PI * x));
    }
    return kernel;
  }

  private static double bessel(double x) {
    double sum = 1;
    for (int k = 24; k > 0; k--) {
      sum = 1 + sum * x * x / (4 * k * k);
    }
    return sum;
  }

  /** Drops the buffer. The next output frame is the source's next, with silence before it. */
  public void reset() {
    for (float[] channel : buffer) {
      Arrays.fill(channel, 0, history, 0);
    }
    filled = history;
    whole = history;
    fraction = 0;
  }

  /** The source frames that have been read but not yet played. */
  public double bufferedFrames() {
    return filled - whole - fraction;
  }

  /**
   * Overwrites a range of samples. At a ratio of 1 with no fractional position, it copies exactly.
   */
  public void play(Source source, double wantedRatio, Audio out, int offset, int length) {
    double ratio = Math.min(highestRatio, wantedRatio);
    int reach = reach(ratio);
    for (int end = offset + length; offset < end; ) {
      while (whole + reach >= filled) {
        refill(source);
      }
      if (ratio == 1 && fraction == 0) {
        int count = Math.min(end - offset, filled - whole);
        for (int c = 0; c < buffer.length; c++) {
          System.arraycopy(buffer[c], whole, out.channel(c), offset, count);
        }
        whole += count;
        offset += count;
      } else {
        interpolate(Math.max(1, ratio), reach, out, offset++);
        fraction += ratio;
        whole += (int) fraction;
        fraction -= (int) fraction;
      }
    }
  }

  private void refill(Source source) {
    if (filled + CHUNK > buffer[0].length) {
      int dropped = Math.min(whole, filled) - history;
      for (float[] channel : buffer) {
        System.arraycopy(channel, dropped, channel, 0, filled - dropped);
      }
      filled -= dropped;
      whole -= dropped;
    }
    source.read(buffer, filled, CHUNK);
    filled += CHUNK;
  }

  private void interpolate(double kernelScale, int reach, Audio out, int at) {
    // Positions in the kernel table, in fixed point.
    double stride = TABLE_STEPS * 0x1p16 / kernelScale;
    long position = Math.round((1 - reach - fraction) * stride * 0x1p16);
    long step = Math.round(stride * 0x1p16);
    for (int i = 0; i < 2 * reach; i++, position += step) {
      int distance = (int) (Math.abs(position) >> 16);
      int row = distance >> 16;
      weights[i] = KERNEL[row] + (KERNEL[row + 1] - KERNEL[row]) * ((distance & 0xFFFF) * 0x1p-16f);
    }
    int first = whole + 1 - reach;
    for (int c = 0; c < buffer.length; c++) {
      float[] channel = buffer[c];
      float even = 0;
      float odd = 0;
      for (int i = 0; i < 2 * reach; i += 2) {
        even += weights[i] * channel[first + i];
        odd += weights[i + 1] * channel[first + i + 1];
      }
      out.channel(c)[at] = (even + odd) * (float) (1 / kernelScale);
    }
  }
}
