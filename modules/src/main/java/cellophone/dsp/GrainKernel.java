package cellophone.dsp;

import cellophone.simd.Simd;

/**
 * Resamples and shapes a piece of one grain. It is far cheaper than the {@link Resampler}, and good
 * to about -100 dB at 1 kHz and -69 dB at 5 kHz. The caller fills {@link #input}, calls {@link
 * #render}, and adds the result to its channels. These plain loops have twins in {@link
 * VectorGrain}.
 */
public final class GrainKernel {
  /** The name of its warm-up. */
  public static final String KERNEL = "grains";

  /** The most frames of a source for each sample of a grain. */
  public static final double MAX_RATIO = 16;

  /** The most samples that one call renders. */
  public static final int CHUNK = 256;

  /** About what one takes. */
  public static final long BYTES = 48 << 10;

  /** Room for whole vectors beyond the end of each row. */
  private static final int PADDING = 128;

  /** The length of each row of {@link #taps}. */
  static final int ROW = CHUNK + PADDING;

  private static final int MAX_FRAMES = (int) (CHUNK * MAX_RATIO) + PADDING;

  private final boolean vectors;
  private final float[][] input = new float[1][MAX_FRAMES + 2 * margin(MAX_RATIO)];
  private final float[] coefficients = new float[MAX_FRAMES];

  /**
   * For each sample, in five rows: the four coefficients around it, and how far it is past the
   * second.
   */
  private final float[] taps = new float[5 * ROW];

  private final float[] output = new float[ROW];

  public GrainKernel() {
    this(Simd.ON);
  }

  GrainKernel(boolean vectors) {
    this.vectors = vectors;
  }

  /** How a grain is played. Positions are frames of the source, with 32 bits of fraction. */
  public static final class Playback {
    private float[] filter = {};
    private long step;
    private int length;
    private float rise;
    private float fall;

    /**
     * The attack is the share of its samples over which it fades in. At a half, its window is
     * Hann's.
     */
    public void set(double ratio, int samples, double attack) {
      filter = GrainFilters.forRatio(ratio);
      step = Math.round(ratio * 0x1p32);
      length = samples;
      rise = (float) (0.5 / (attack * samples));
      fall = (float) (0.5 / ((1 - attack) * samples));
    }

    /**
     * The first frame that the samples from {@code age} on need, counted from the grain's first.
     */
    public long firstFrame(int age) {
      return frameAt(age) - 1 - filter.length / 2;
    }

    /** The number of frames that so many samples need. */
    public int frames(int age, int samples) {
      return (int) (frameAt(age + samples - 1) - frameAt(age)) + 3 + filter.length;
    }

    private long frameAt(int age) {
      return (age * step) >> 32;
    }
  }

  private static int margin(double ratio) {
    return GrainFilters.forRatio(ratio).length / 2;
  }

  /** One channel, for the frames that the playback asks for. */
  public float[][] input() {
    return input;
  }

  /** The samples that were rendered last. */
  public float[] output() {
    return output;
  }

  /** Renders up to {@link #CHUNK} samples of the grain, from its sample {@code age} on. */
  public void render(Playback playback, int age, int samples) {
    int count = playback.frames(age, samples) - playback.filter.length + 1;
    long position = age * playback.step & 0xFFFF_FFFFL;
    float risen = (age + 0.5f) * playback.rise;
    float left = (playback.length - age - 0.5f) * playback.fall;
    if (vectors) {
      VectorGrain.filterLoop(input[0], playback.filter, coefficients, count);
      if (VectorGrain.SHUFFLES) {
        VectorGrain.pickLoop(coefficients, position, playback.step, taps, samples);
      } else {
        pick(position, playback.step, samples);
      }
      VectorGrain.splineLoop(taps, output, samples);
      VectorGrain.windowLoop(output, risen, playback.rise, left, playback.fall, samples);
    } else {
      filter(playback.filter, count);
      pick(position, playback.step, samples);
      for (int i = 0; i < samples; i++) {
        output[i] =
            spline(i) * window(Math.min(risen + i * playback.rise, left - i * playback.fall));
      }
    }
  }

  private void filter(float[] filter, int count) {
    float[] frames = input[0];
    int half = filter.length / 2;
    for (int i = 0; i < count; i++) {
      float sum = filter[half] * frames[i + half];
      for (int k = 0; k < half; k++) {
        sum += filter[k] * (frames[i + k] + frames[i + 2 * half - k]);
      }
      coefficients[i] = sum;
    }
  }

  private void pick(long position, long step, int samples) {
    for (int i = 0; i < samples; i++, position += step) {
      for (int row = 0; row < 4; row++) {
        taps[row * ROW + i] = coefficients[(int) (position >> 32) + row];
      }
      taps[4 * ROW + i] = ((int) position >>> 8) * 0x1p-24f;
    }
  }

  /** The line between the middle coefficients, bent by the second difference at each. */
  private float spline(int i) {
    float before = taps[ROW + i];
    float after = taps[2 * ROW + i];
    float t = taps[4 * ROW + i];
    float u = 1 - t;
    float slope = after - before;
    float bend =
        (taps[i] - before + slope) * u * u * u + (taps[3 * ROW + i] - after - slope) * t * t * t;
    return before + slope * t + bend * (1f / 6);
  }

  /** The square of sin(pi x), for x from 0 to a half. */
  private static float window(float x) {
    float square = x * x;
    float sine =
        x
            * (ScalarSine.C1
                + square * (ScalarSine.C3 + square * (ScalarSine.C5 + square * ScalarSine.C7)));
    return sine * sine;
  }

  /** Adds the {@link #output}, times the gain, to a channel. */
  public void addTo(float[] channel, int offset, int samples, float gain) {
    int done = vectors ? VectorGrain.addLoop(output, gain, channel, offset, samples) : 0;
    for (int i = done; i < samples; i++) {
      channel[offset + i] += output[i] * gain;
    }
  }

  /** Work for {@code Setup.warmUp}. */
  public static Runnable exercise() {
    GrainKernel kernel = new GrainKernel();
    Playback playback = new Playback();
    float[] channel = new float[CHUNK];
    return () -> {
      for (int i = 0; i < 64; i++) {
        int samples = CHUNK - i % 4 * 85;
        playback.set(0.3 + i / 20.0, 9000, 0.5);
        kernel.render(playback, 100 * i, samples);
        kernel.addTo(channel, 0, samples, 0.5f);
      }
    };
  }
}
