package cellophone.dsp;

/**
 * One channel of Simper's trapezoidal state-variable filter, which stays stable however fast it is
 * swept. Every setting, the mode too, glides to its new value.
 */
public final class StateVariableFilter {
  /** What is let through, as shares of the input, the band and the lows. */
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

  private final SmoothedValue gain;
  private final SmoothedValue damping;
  private final SmoothedValue inputShare;
  private final SmoothedValue bandShare;
  private final SmoothedValue lowShare;
  private final SmoothedValue[] all;
  private double first;
  private double second;

  /** A change takes so many samples. */
  public StateVariableFilter(int glide) {
    gain = new SmoothedValue(glide);
    damping = new SmoothedValue(glide);
    inputShare = new SmoothedValue(glide);
    bandShare = new SmoothedValue(glide);
    lowShare = new SmoothedValue(glide);
    all = new SmoothedValue[] {gain, damping, inputShare, bandShare, lowShare};
  }

  /** The cutoff is a share of the sample rate. A band has a gain of 1 at its centre. */
  public void configure(Mode mode, double cutoff, double q) {
    double turns = Math.min(0.49, cutoff) / 2;
    gain.setTarget(ExactMath.sinTurns(turns) / ExactMath.sinTurns(turns + 0.25));
    damping.setTarget(1 / q);
    inputShare.setTarget(mode.input);
    bandShare.setTarget(mode.band);
    lowShare.setTarget(mode.low);
  }

  /** The two blocks may be one. */
  public void process(float[] in, float[] out, int offset, int length) {
    int end = offset + length;
    for (int at = offset; at < end; ) {
      boolean moving = false;
      for (SmoothedValue setting : all) {
        moving |= setting.isMoving();
        setting.advance(1);
      }
      int until = moving ? at + 1 : end;
      run(in, out, at, until);
      at = until;
    }
    // Ends a tail before it reaches the denormals, and recovers from what is not a number.
    double size = Math.abs(first) + Math.abs(second);
    if (!(size > 1e-12 && size < 1e12)) {
      clear();
    }
  }

  private void run(float[] in, float[] out, int from, int to) {
    double g = gain.value();
    double a1 = 1 / (1 + g * (g + damping.value()));
    double a2 = g * a1;
    double a3 = g * a2;
    double ofInput = inputShare.value();
    double ofBand = bandShare.value() * damping.value();
    double ofLow = lowShare.value();
    double s1 = first;
    double s2 = second;
    for (int i = from; i < to; i++) {
      double rest = in[i] - s2;
      double band = a1 * s1 + a2 * rest;
      double low = s2 + a2 * s1 + a3 * rest;
      s1 = 2 * band - s1;
      s2 = 2 * low - s2;
      out[i] = (float) (ofInput * in[i] + ofBand * band + ofLow * low);
    }
    first = s1;
    second = s2;
  }

  /** Forgets the sound. */
  public void clear() {
    first = 0;
    second = 0;
  }

  /** Forgets the settings too, so that the next are taken at once. */
  public void reset() {
    clear();
    for (SmoothedValue setting : all) {
      setting.reset();
    }
  }
}
