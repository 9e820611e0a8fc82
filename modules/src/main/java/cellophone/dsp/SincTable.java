package cellophone.dsp;

import cellophone.simd.Simd;
import java.util.Arrays;

/**
 * The resampler's kernel for one ratio, as a polyphase table. Row {@code r} has the weights for a
 * position {@code (r - 1) / phases} past a source frame, and a cubic through four rows gives those
 * in between. So few rows are needed that the table stays in the first cache, and can be filled
 * again for each block of a glide.
 */
final class SincTable {
  /** Rows are padded in front with zeros to a multiple of this, so that they are whole vectors. */
  static final int PADDING = Simd.ON ? VectorSinc.LANES : 4;

  /** Half the kernel's length, in samples of the lower rate. */
  private static final int HALF_LENGTH = 44;

  /**
   * The -6 dB point, as a fraction of the lower rate's Nyquist frequency. The response is flat up
   * to 0.85.
   */
  private static final double CUTOFF = 0.925;

  private static final double KAISER_BETA = 10;
  static final int KERNEL_STEPS = 512;

  /** The length of a row of {@link #UNSTRETCHED}. */
  static final int UNSTRETCHED_TAPS = (2 * HALF_LENGTH + PADDING - 1) / PADDING * PADDING;

  /** Phases in a sample of the lower rate. The cubic's error is then 115 dB down. */
  private static final int PHASES = 32;

  private static final float[] KERNEL = tabulate();

  /**
   * Serves every ratio up to 1. It has a row for each step of the kernel, so a line through two
   * rows is enough, and row 0 is for a position on a source frame. Threads may share it.
   */
  static final SincTable UNSTRETCHED = new SincTable();

  final float[] weights;
  int phases;

  /** The length of a row. Its last weight is for the frame {@link #reach} past the position. */
  int taps;

  private double stretch;

  /** One bit for each row that has been filled at this stretch. */
  private long filledRows;

  SincTable(double highestRatio) {
    weights = new float[capacity(highestRatio)];
  }

  private SincTable() {
    phases = KERNEL_STEPS;
    taps = UNSTRETCHED_TAPS;
    weights = new float[(phases + 1) * taps];
    for (int row = 0; row <= phases; row++) {
      for (int frame = 1 - HALF_LENGTH; frame <= HALF_LENGTH; frame++) {
        weights[(row + 1) * taps - 1 - HALF_LENGTH + frame] =
            KERNEL[Math.abs(frame * phases - row)];
      }
    }
  }

  /** The most weights that any ratio up to this one needs. */
  static int capacity(double highestRatio) {
    return PHASES * (2 * HALF_LENGTH + PADDING + 2) + 4 * (2 * reach(highestRatio) + PADDING);
  }

  /** How many source frames the kernel covers to either side. */
  static int reach(double ratio) {
    return (int) Math.ceil(HALF_LENGTH * Math.max(1, ratio));
  }

  /** Lowers the cutoff by that factor, which is at least 1. A change empties the rows. */
  void stretch(double factor) {
    if (factor != stretch) {
      stretch = factor;
      phases = (int) Math.ceil(PHASES / factor);
      taps = (2 * reach(factor) + PADDING - 1) / PADDING * PADDING;
      filledRows = 0;
    }
  }

  /** Fills the rows whose bits are set. A few samples at a new ratio thus cost only a few rows. */
  void fill(long rows) {
    for (long missing = rows & ~filledRows; missing != 0; missing &= ~filledRows) {
      int row = Long.numberOfTrailingZeros(missing);
      int mirror = phases + 2 - row;
      fillWithMirror(row, mirror);
      filledRows |= 1L << row | 1L << mirror;
    }
  }

  /** The kernel is even, so the mirror's weights are the row's backwards. */
  private void fillWithMirror(int row, int mirror) {
    int reach = reach(stretch);
    int padding = taps - 2 * reach;
    Arrays.fill(weights, row * taps, row * taps + padding, 0);
    Arrays.fill(weights, mirror * taps, mirror * taps + padding, 0);
    int first = row * taps + padding;
    int last = (mirror + 1) * taps - 1;
    float gain = (float) (1 / stretch);
    // Positions in the kernel, in fixed point.
    double stride = KERNEL_STEPS * 0x1p32 / stretch;
    long position = Math.round((1 - reach - (row - 1.0) / phases) * stride);
    long step = Math.round(stride);
    for (int i = 0; i < 2 * reach; i++, position += step) {
      int distance = (int) (Math.abs(position) >> 16);
      int at = distance >> 16;
      float weight = KERNEL[at] + (KERNEL[at + 1] - KERNEL[at]) * ((distance & 0xFFFF) * 0x1p-16f);
      weights[first + i] = weight * gain;
      weights[last - i] = weight * gain;
    }
  }

  private static float[] tabulate() {
    float[] kernel = new float[(HALF_LENGTH + 2) * KERNEL_STEPS];
    kernel[0] = (float) CUTOFF;
    for (int i = 1; i < HALF_LENGTH * KERNEL_STEPS; i++) {
      double x = (double) i / KERNEL_STEPS;
      double window =
          bessel(KAISER_BETA * Math.sqrt(1 - x * x / (HALF_LENGTH * HALF_LENGTH)))
              / bessel(KAISER_BETA);
      kernel[i] = (float) (window * ExactMath.sinTurns(CUTOFF * x / 2) / (Math.PI * x));
    }
    return kernel;
  }

  static double bessel(double x) {
    double sum = 1;
    for (int k = 24; k > 0; k--) {
      sum = 1 + sum * x * x / (4 * k * k);
    }
    return sum;
  }
}
