package cellophone.measures;

/** The highest level between the samples, found at four times their rate as BS.1770 asks. */
final class TruePeak {
  /** The samples that a point is made of, on each side. */
  private static final int REACH = 12;

  private static final int CHUNK = 512;

  /** A crest whose highest sample is below this share of the peak so far will not pass it. */
  private static final float WORTH_A_LOOK = 0.7f;

  /** Nor will one so blunt that this share of its rise and fall does not make up the difference. */
  private static final float OVERSHOOT = 0.5f;

  private static final float[][] PHASES = {phase(0.25), phase(0.5), phase(0.75)};

  /** Each channel's last samples, followed by a chunk. */
  private final float[][] lines;

  private float peak;

  TruePeak(int channels) {
    lines = new float[channels][2 * REACH + CHUNK];
  }

  /** A sinc under a Hann window, for the point that far past a sample. */
  private static float[] phase(double fraction) {
    float[] taps = new float[2 * REACH];
    for (int i = 0; i < taps.length; i++) {
      double x = Math.PI * (i - (REACH - 1) - fraction);
      taps[i] = (float) (StrictMath.sin(x) / x * (0.5 + 0.5 * StrictMath.cos(x / REACH)));
    }
    return taps;
  }

  /** Takes a channel's next samples, the largest of which has that magnitude. */
  void add(int channel, float[] samples, int from, int to, float largest) {
    float[] line = lines[channel];
    peak = Math.max(peak, largest);
    for (int at = from, count; at < to; at += count) {
      count = Math.min(CHUNK, to - at);
      System.arraycopy(samples, at, line, 2 * REACH, count);
      float least = WORTH_A_LOOK * peak;
      // If the new samples are all too low, only those held over from before remain.
      int end = REACH + (largest > least ? count : Math.min(count, REACH));
      for (int i = REACH; i < end; i++) {
        if (Math.abs(line[i]) > least) {
          lookAround(line, i);
        }
      }
      System.arraycopy(line, count, line, 0, 2 * REACH);
    }
  }

  private void lookAround(float[] line, int at) {
    float sign = Math.signum(line[at]);
    float here = sign * line[at];
    float rise = here - sign * line[at - 1];
    float fall = here - sign * line[at + 1];
    if (rise >= 0 && fall > 0 && here + OVERSHOOT * (rise + fall) > peak) {
      for (float[] taps : PHASES) {
        float before = 0;
        float after = 0;
        for (int i = 0; i < taps.length; i++) {
          before += taps[i] * line[at - REACH + i];
          after += taps[i] * line[at - REACH + 1 + i];
        }
        peak = Math.max(peak, Math.max(Math.abs(before), Math.abs(after)));
      }
    }
  }

  float value() {
    return peak;
  }
}
