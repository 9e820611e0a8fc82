package cellophone.dsp;

import static cellophone.dsp.SincInterpolator.ONE;

import cellophone.api.Audio;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.Arrays;
import java.util.function.Supplier;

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

  /** The name under which {@link #exercise} is warmed up. */
  public static final String KERNEL = "resampler";

  /** Positions between frames are in fixed point, with this many bits after the point. */
  public static final int FRACTION_BITS = SincInterpolator.FRACTION_BITS;

  private static final int CHUNK = 256;

  /** With a chunk, this many frames still fit the whole part of a position. */
  private static final double MAX_RATIO = 1024;

  private final double highestRatio;
  private final int history;
  private final float[][] buffer;
  private final SincInterpolator interpolator;
  private int filled;
  private int whole;
  private long fraction;

  /** A ratio is the number of source frames for each output frame. */
  public Resampler(int channels, double highestRatio) {
    this(channels, highestRatio, true);
  }

  Resampler(int channels, double highestRatio, boolean vector) {
    this.highestRatio = Math.min(MAX_RATIO, highestRatio);
    history = SincInterpolator.history(highestRatio);
    buffer = new float[channels][bufferLength(highestRatio)];
    interpolator = new SincInterpolator(highestRatio, vector);
    reset();
  }

  /** Declares a resampler's memory, and the kernel to warm up. */
  public static Supplier<Resampler> declare(Setup setup, int channels, double highestRatio) {
    setup.warmUp(KERNEL, Resampler::exercise);
    return setup.scratch(
        bytes(channels, highestRatio), () -> new Resampler(channels, highestRatio));
  }

  /** An exercise for {@link Setup#warmUp}. Three channels take the mono and the stereo loops. */
  public static Runnable exercise() {
    Resampler resampler = new Resampler(3, 4);
    Audio out = Shape.audio(3, CHUNK).newFrame();
    Source silence = (into, offset, count) -> {};
    double[] ratios = {1, 0.7, 0.999, 1.001, 3.7};
    return () -> {
      resampler.reset();
      for (double ratio : ratios) {
        resampler.play(silence, ratio, out, 0, 70);
      }
    };
  }

  public static long bytes(int channels, double highestRatio) {
    return 4L * channels * bufferLength(highestRatio) + SincInterpolator.bytes(highestRatio);
  }

  private static int bufferLength(double highestRatio) {
    return 4 * (SincInterpolator.history(highestRatio) + CHUNK);
  }

  /** Drops the buffer. The next output frame is the source's next, with silence before it. */
  public void reset() {
    reset(0);
  }

  /** The same, beginning that far past the source's next frame. */
  public void reset(long firstFraction) {
    for (float[] channel : buffer) {
      Arrays.fill(channel, 0, history, 0);
    }
    filled = history;
    whole = history;
    fraction = firstFraction;
  }

  /** The fixed-point distance between output frames at that ratio. */
  public static long step(double ratio) {
    return Math.max(1, Math.round(Math.min(MAX_RATIO, ratio) * ONE));
  }

  /** The source frames that have been read but not yet played. */
  public double bufferedFrames() {
    return filled - whole - (double) fraction / ONE;
  }

  /**
   * Overwrites a range of samples. At a ratio of 1 with no fractional position, it copies exactly.
   */
  public void play(Source source, double wantedRatio, Audio out, int offset, int length) {
    long step = step(Math.min(highestRatio, wantedRatio));
    int reach = SincTable.reach((double) step / ONE);
    for (int end = offset + length; offset < end; ) {
      while (whole + reach >= filled) {
        refill(source);
      }
      int count;
      if (step == ONE && fraction == 0) {
        count = Math.min(end - offset, filled - whole);
        for (int c = 0; c < buffer.length; c++) {
          System.arraycopy(buffer[c], whole, out.channel(c), offset, count);
        }
        whole += count;
      } else {
        long ahead = Math.min(CHUNK, filled - whole - reach) * ONE - fraction;
        count =
            (int) Math.min(Math.min(end - offset, SincInterpolator.BATCH), (ahead - 1) / step + 1);
        interpolator.read(buffer, whole, fraction, step, out, offset, count);
        fraction += count * step;
        whole += (int) (fraction >> FRACTION_BITS);
        fraction &= ONE - 1;
      }
      offset += count;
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
}
