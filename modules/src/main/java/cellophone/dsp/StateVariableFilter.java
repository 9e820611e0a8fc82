package cellophone.dsp;

import cellophone.api.Setup;
import cellophone.simd.Simd;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One channel of Simper's trapezoidal state-variable filter, which stays stable however fast it is
 * swept. Every setting ramps to its new value, the mode included. {@link VectorFilter} is the
 * vector version, for settings at rest.
 */
public final class StateVariableFilter {
  /** The filter's response, as weights of the input and of the band-pass and low-pass outputs. */
  public enum Mode {
    LOWPASS(0, 0, 1),
    HIGHPASS(1, -1, -1),
    BANDPASS(0, 1, 0),
    NOTCH(1, -1, 0);

    private final int input;
    private final int band;
    private final int low;

    Mode(int input, int band, int low) {
      this.input = input;
      this.band = band;
      this.low = low;
    }
  }

  private final SmoothedValue warpedCutoff;
  private final SmoothedValue damping;
  private final SmoothedValue inputMix;
  private final SmoothedValue bandMix;
  private final SmoothedValue lowMix;
  private final SmoothedValue[] settings;
  private final @Nullable VectorFilter vector;
  private final double[] state = new double[2];
  private Mode lastMode = Mode.LOWPASS;
  private double lastCutoff = Double.NaN;
  private double lastQ;

  /** The samples until every setting is at rest. */
  private int unsettled;

  /** A filter without vectors, which gives the same bits on every machine. */
  public StateVariableFilter(int rampSamples) {
    this(rampSamples, false);
  }

  StateVariableFilter(int rampSamples, boolean vector) {
    this.vector = vector && Simd.ON ? new VectorFilter() : null;
    warpedCutoff = new SmoothedValue(rampSamples);
    damping = new SmoothedValue(rampSamples);
    inputMix = new SmoothedValue(rampSamples);
    bandMix = new SmoothedValue(rampSamples);
    lowMix = new SmoothedValue(rampSamples);
    settings = new SmoothedValue[] {warpedCutoff, damping, inputMix, bandMix, lowMix};
  }

  /** Declares a filter for each channel, and the kernel to warm up. */
  public static Supplier<StateVariableFilter[]> declare(Setup setup, int channels) {
    setup.warmUp("filter", StateVariableFilter::exercise);
    int rampSamples = SmoothedValue.rampSamples(setup);
    return setup.scratch(
        2560L * channels,
        () ->
            Stream.generate(() -> new StateVariableFilter(rampSamples, true))
                .limit(channels)
                .toArray(StateVariableFilter[]::new));
  }

  private static Runnable exercise() {
    StateVariableFilter filter = new StateVariableFilter(1, true);
    filter.configure(Mode.LOWPASS, 0.1, 1);
    float[][] blocks = new float[2][256];
    return () -> {
      for (int length = 4; length <= 256; length *= 2) {
        filter.process(blocks[0], blocks[1], 0, length);
      }
    };
  }

  /**
   * {@code cutoff} is a fraction of the sample rate. The band-pass has a gain of 1 at its centre.
   */
  public void configure(Mode mode, double cutoff, double q) {
    if (mode == lastMode && cutoff == lastCutoff && q == lastQ) {
      return;
    }
    lastMode = mode;
    lastCutoff = cutoff;
    lastQ = q;
    double turns = Math.min(0.49, cutoff) / 2;
    warpedCutoff.setTarget(ExactMath.sinTurns(turns) / ExactMath.sinTurns(turns + 0.25));
    damping.setTarget(1 / q);
    inputMix.setTarget(mode.input);
    bandMix.setTarget(mode.band);
    lowMix.setTarget(mode.low);
    for (SmoothedValue setting : settings) {
      unsettled = Math.max(unsettled, setting.remaining());
    }
  }

  /** Filters a range of samples. {@code in} and {@code out} may be the same array. */
  public void process(float[] in, float[] out, int offset, int length) {
    int moving = Math.min(length, unsettled);
    unsettled -= moving;
    if (moving > 0) {
      if (vector != null) {
        vector.handOver(this, state);
      }
      sweep(in, out, offset, moving);
    }
    if (vector == null) {
      run(in, out, offset + moving, offset + length, state);
    } else if (moving < length) {
      vector.process(this, in, out, offset + moving, offset + length, state);
    }
    // Ends a decaying tail before it becomes denormal, and recovers from NaN or overflow.
    double magnitude = Math.abs(state[0]) + Math.abs(state[1]);
    if (!(magnitude < 1e12) || (length > 0 && !Float.isFinite(out[offset + length - 1]))) {
      clear();
    } else if (magnitude <= 1e-12) {
      Arrays.fill(state, 0);
    }
  }

  private void sweep(float[] in, float[] out, int offset, int length) {
    double s1 = state[0];
    double s2 = state[1];
    boolean onlyCutoff =
        !(damping.isMoving() || inputMix.isMoving() || bandMix.isMoving() || lowMix.isMoving());
    double k = damping.value();
    double ofInput = inputMix.value();
    double ofBand = bandMix.value() * k;
    double ofLow = lowMix.value();
    double passed = 1;
    for (int i = 0; i < length; i++, passed++) {
      if (!onlyCutoff) {
        k = damping.valueAfter(passed);
        ofInput = inputMix.valueAfter(passed);
        ofBand = bandMix.valueAfter(passed) * k;
        ofLow = lowMix.valueAfter(passed);
      }
      // The equations of run, arranged so that a sample waits for less of the one before.
      double g = warpedCutoff.valueAfter(passed);
      double b1 = 2 / (1 + g * (g + k));
      double b2 = g * b1;
      double sample = in[offset + i];
      double rest = sample - s2;
      double next1 = (b1 - 1) * s1 + b2 * rest;
      double next2 = s2 + b2 * s1 + g * b2 * rest;
      out[offset + i] =
          (float) (ofInput * sample + 0.5 * (ofBand * (s1 + next1) + ofLow * (s2 + next2)));
      s1 = next1;
      s2 = next2;
    }
    state[0] = s1;
    state[1] = s2;
    for (SmoothedValue setting : settings) {
      setting.advance(length);
    }
  }

  /** Filters at the present settings, from and to the two {@code integrators}. */
  void run(float[] in, float[] out, int from, int to, double[] integrators) {
    double g = warpedCutoff.value();
    double a1 = 1 / (1 + g * (g + damping.value()));
    double a2 = g * a1;
    double a3 = g * a2;
    double ofInput = inputMix.value();
    double ofBand = bandMix.value() * damping.value();
    double ofLow = lowMix.value();
    double s1 = integrators[0];
    double s2 = integrators[1];
    for (int i = from; i < to; i++) {
      double rest = in[i] - s2;
      double band = a1 * s1 + a2 * rest;
      double low = s2 + a2 * s1 + a3 * rest;
      s1 = 2 * band - s1;
      s2 = 2 * low - s2;
      out[i] = (float) (ofInput * in[i] + ofBand * band + ofLow * low);
    }
    integrators[0] = s1;
    integrators[1] = s2;
  }

  /** Clears the filter's memory of its input. */
  public void clear() {
    Arrays.fill(state, 0);
    if (vector != null) {
      vector.clear();
    }
  }

  /** Also clears the settings, so that the next ones apply without a ramp. */
  public void reset() {
    clear();
    lastCutoff = Double.NaN;
    unsettled = 0;
    for (SmoothedValue setting : settings) {
      setting.reset();
    }
  }
}
