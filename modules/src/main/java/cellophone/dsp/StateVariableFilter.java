package cellophone.dsp;

/**
 * One channel of Simper's trapezoidal state-variable filter, which stays stable however fast it is
 * swept. Every setting ramps to its new value, the mode included.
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
  private double state1;
  private double state2;

  public StateVariableFilter(int rampSamples) {
    warpedCutoff = new SmoothedValue(rampSamples);
    damping = new SmoothedValue(rampSamples);
    inputMix = new SmoothedValue(rampSamples);
    bandMix = new SmoothedValue(rampSamples);
    lowMix = new SmoothedValue(rampSamples);
    settings = new SmoothedValue[] {warpedCutoff, damping, inputMix, bandMix, lowMix};
  }

  /**
   * {@code cutoff} is a fraction of the sample rate. The band-pass has a gain of 1 at its centre.
   */
  public void configure(Mode mode, double cutoff, double q) {
    double turns = Math.min(0.49, cutoff) / 2;
    warpedCutoff.setTarget(ExactMath.sinTurns(turns) / ExactMath.sinTurns(turns + 0.25));
    damping.setTarget(1 / q);
    inputMix.setTarget(mode.input);
    bandMix.setTarget(mode.band);
    lowMix.setTarget(mode.low);
  }

  /** Filters a range of samples. {@code in} and {@code out} may be the same array. */
  public void process(float[] in, float[] out, int offset, int length) {
    int end = offset + length;
    for (int at = offset; at < end; ) {
      boolean moving = false;
      for (SmoothedValue setting : settings) {
        moving |= setting.isMoving();
        setting.advance(1);
      }
      int until = moving ? at + 1 : end;
      run(in, out, at, until);
      at = until;
    }
    // Ends a decaying tail before it becomes denormal, and recovers from NaN or overflow.
    double magnitude = Math.abs(state1) + Math.abs(state2);
    if (!(magnitude > 1e-12 && magnitude < 1e12)) {
      clear();
    }
  }

  private void run(float[] in, float[] out, int from, int to) {
    double g = warpedCutoff.value();
    double a1 = 1 / (1 + g * (g + damping.value()));
    double a2 = g * a1;
    double a3 = g * a2;
    double ofInput = inputMix.value();
    double ofBand = bandMix.value() * damping.value();
    double ofLow = lowMix.value();
    double s1 = state1;
    double s2 = state2;
    for (int i = from; i < to; i++) {
      double rest = in[i] - s2;
      double band = a1 * s1 + a2 * rest;
      double low = s2 + a2 * s1 + a3 * rest;
      s1 = 2 * band - s1;
      s2 = 2 * low - s2;
      out[i] = (float) (ofInput * in[i] + ofBand * band + ofLow * low);
    }
    state1 = s1;
    state2 = s2;
  }

  /** Clears the filter's memory of its input. */
  public void clear() {
    state1 = 0;
    state2 = 0;
  }

  /** Also clears the settings, so that the next ones apply without a ramp. */
  public void reset() {
    clear();
    for (SmoothedValue setting : settings) {
      setting.reset();
    }
  }
}
