package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.simd.Simd;

/**
 * Reads frames at evenly spaced positions between those of a buffer, through a {@link SincTable}.
 * {@link VectorSinc} is the vector version of the loop.
 */
final class SincInterpolator {
  /** Positions are in fixed point, so the sound does not depend on where blocks are cut. */
  static final int FRACTION_BITS = 52;

  static final long ONE = 1L << FRACTION_BITS;

  /** The most frames in one call. */
  static final int BATCH = 64;

  private final boolean vector;
  private final SincTable stretched;

  // For each frame: its first source frame, its first row, and the shares of its four rows, or of
  // the second of two.
  private final int[] starts = new int[BATCH];
  private final int[] rows = new int[BATCH];
  private final float[] shares = new float[4 * BATCH];

  /** The lanes' sums of two channels or, without vectors, one frame's weights. */
  private final float[] scratch;

  SincInterpolator(double highestRatio, boolean vector) {
    this.vector = vector && Simd.ON;
    stretched = new SincTable(highestRatio);
    scratch = new float[scratchLength(highestRatio)];
  }

  static long bytes(double highestRatio) {
    return 4L * (SincTable.capacity(highestRatio) + 6 * BATCH + scratchLength(highestRatio));
  }

  private static int scratchLength(double highestRatio) {
    return 2 * Math.max(BATCH * SincTable.PADDING, history(highestRatio));
  }

  /** How many frames before a position are read. */
  static int history(double ratio) {
    return SincTable.reach(ratio) + SincTable.PADDING;
  }

  /** Writes the frames at {@code whole + fraction}, and at each further {@code step}. */
  void read(float[][] from, int whole, long fraction, long step, Audio out, int offset, int count) {
    double ratio = (double) step / ONE;
    boolean cubic = ratio > 1;
    SincTable table = cubic ? stretched : SincTable.UNSTRETCHED;
    if (cubic) {
      table.stretch(ratio);
    }
    int first = whole + SincTable.reach(ratio) + 1 - table.taps;
    if (cubic) {
      locateCubic(table, first, fraction, step, count);
    } else {
      locateLinear(first, fraction, step, count);
    }
    if (!vector) {
      convolve(table, cubic, from, out, offset, count);
      return;
    }
    float[] weights = table.weights;
    int taps = table.taps;
    for (int c = 0; c < from.length; c += 2) {
      boolean pair = c + 1 < from.length;
      if (pair && cubic) {
        VectorSinc.cubicStereoLoop(
            weights, taps, starts, rows, shares, count, from[c], from[c + 1], scratch);
      } else if (pair) {
        VectorSinc.linearStereoLoop(
            weights, starts, rows, shares, count, from[c], from[c + 1], scratch);
      } else if (cubic) {
        VectorSinc.cubicMonoLoop(weights, taps, starts, rows, shares, count, from[c], scratch);
      } else {
        VectorSinc.linearMonoLoop(weights, starts, rows, shares, count, from[c], scratch);
      }
      VectorSinc.sumLanes(scratch, 0, out.channel(c), offset, count);
      if (pair) {
        VectorSinc.sumLanes(scratch, count, out.channel(c + 1), offset, count);
      }
    }
  }

  private void locateLinear(int first, long position, long step, int count) {
    for (int i = 0; i < count; i++, position += step) {
      long phase = (position & (ONE - 1)) * SincTable.KERNEL_STEPS;
      starts[i] = first + (int) (position >> FRACTION_BITS);
      rows[i] = (int) (phase >> FRACTION_BITS) * SincTable.UNSTRETCHED_TAPS;
      shares[i] = ((int) (phase >> (FRACTION_BITS - 24)) & 0xFFFFFF) * 0x1p-24f;
    }
  }

  private void locateCubic(SincTable table, int first, long position, long step, int count) {
    long usedRows = 0;
    for (int i = 0; i < count; i++, position += step) {
      long phase = (position & (ONE - 1)) * table.phases;
      int row = (int) (phase >> FRACTION_BITS);
      starts[i] = first + (int) (position >> FRACTION_BITS);
      rows[i] = row * table.taps;
      usedRows |= 0b1111L << row;
      // Lagrange's cubic through -1, 0, 1 and 2.
      float t = ((int) (phase >> (FRACTION_BITS - 24)) & 0xFFFFFF) * 0x1p-24f;
      float outer = t * (t - 1) * (1f / 6);
      float inner = (t + 1) * (t - 2) * 0.5f;
      shares[4 * i] = outer * (2 - t);
      shares[4 * i + 1] = inner * (t - 1);
      shares[4 * i + 2] = inner * -t;
      shares[4 * i + 3] = outer * (t + 1);
    }
    table.fill(usedRows);
  }

  private void convolve(
      SincTable table, boolean cubic, float[][] from, Audio out, int offset, int count) {
    int taps = table.taps;
    for (int i = 0; i < count; i++) {
      if (cubic) {
        blendFourRows(table.weights, taps, i);
      } else {
        blendTwoRows(table.weights, taps, i);
      }
      for (int channel = 0; channel < from.length; channel++) {
        out.channel(channel)[offset + i] = weightedSum(from[channel], starts[i], taps);
      }
    }
  }

  private void blendTwoRows(float[] weights, int taps, int frame) {
    float share = shares[frame];
    for (int tap = 0, at = rows[frame]; tap < taps; tap++, at++) {
      scratch[tap] = weights[at] + (weights[at + taps] - weights[at]) * share;
    }
  }

  private void blendFourRows(float[] weights, int taps, int frame) {
    float a = shares[4 * frame];
    float b = shares[4 * frame + 1];
    float c = shares[4 * frame + 2];
    float d = shares[4 * frame + 3];
    for (int tap = 0, at = rows[frame]; tap < taps; tap++, at++) {
      scratch[tap] =
          weights[at] * a
              + weights[at + taps] * b
              + weights[at + 2 * taps] * c
              + weights[at + 3 * taps] * d;
    }
  }

  private float weightedSum(float[] samples, int start, int taps) {
    float even = 0;
    float odd = 0;
    for (int tap = 0; tap < taps; tap += 2) {
      even += scratch[tap] * samples[start + tap];
      odd += scratch[tap + 1] * samples[start + tap + 1];
    }
    return even + odd;
  }
}
