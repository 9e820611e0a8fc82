package cellophone.dsp;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The filters that turn a grain's frames into the coefficients of a cubic B-spline through them.
 * For a grain that is played fast, they also take out what would alias to below 0.8 of the Nyquist
 * frequency.
 */
final class GrainFilters {
  /** Up to this ratio nothing aliases that low. */
  private static final double PLAIN_RATIO = 1.2;

  /**
   * The low-pass's half length in output samples, its -6 dB point as a share of their Nyquist
   * frequency, and its window.
   */
  private static final int HALF_LENGTH = 10;

  private static final double CUTOFF = 0.9;
  private static final double KAISER_BETA = 9;

  /**
   * The spline's inverse falls by 11 dB a tap, and the ends of a low-pass are small to begin with.
   */
  private static final int INVERSE_HALF_LENGTH = 10;

  /**
   * By the semitones above {@link #PLAIN_RATIO}, rounded up. Each is symmetric, with a gain of 1 at
   * 0 Hz.
   */
  private static final float[][] FILTERS =
      IntStream.rangeClosed(0, semitones(GrainKernel.MAX_RATIO))
          .mapToObj(GrainFilters::design)
          .toArray(float[][]::new);

  private GrainFilters() {}

  static float[] forRatio(double ratio) {
    return FILTERS[semitones(ratio)];
  }

  private static int semitones(double ratio) {
    return ratio <= PLAIN_RATIO ? 0 : (int) Math.ceil(12 * ExactMath.log2(ratio / PLAIN_RATIO));
  }

  private static float[] design(int semitones) {
    double[] lowPass =
        semitones == 0 ? new double[] {1} : lowPass(PLAIN_RATIO * ExactMath.exp2(semitones / 12.0));
    int middle = lowPass.length / 2;
    int half = semitones == 0 ? INVERSE_HALF_LENGTH : middle;
    double[] taps = new double[2 * half + 1];
    for (int i = 0; i < taps.length; i++) {
      for (int k = 0; k < lowPass.length; k++) {
        taps[i] += lowPass[k] * StrictMath.pow(Math.sqrt(3) - 2, Math.abs(i - half - (k - middle)));
      }
    }
    double sum = Arrays.stream(taps).sum();
    float[] filter = new float[taps.length];
    for (int i = 0; i < taps.length; i++) {
      filter[i] = (float) (taps[i] / sum);
    }
    return filter;
  }

  private static double[] lowPass(double ratio) {
    int half = (int) Math.ceil(HALF_LENGTH * ratio);
    double[] taps = new double[2 * half + 1];
    for (int i = 0; i < taps.length; i++) {
      double x = i - half;
      double sinc =
          x == 0 ? CUTOFF / ratio : ExactMath.sinTurns(CUTOFF / ratio * x / 2) / (Math.PI * x);
      taps[i] =
          sinc * SincTable.bessel(KAISER_BETA * Math.sqrt(1 - x * x / ((double) half * half)));
    }
    return taps;
  }
}
