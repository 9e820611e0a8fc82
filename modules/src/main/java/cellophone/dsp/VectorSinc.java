package cellophone.dsp;

import static cellophone.dsp.FloatLanes.multiplyAdd;
import static cellophone.dsp.SincTable.UNSTRETCHED_TAPS;
import static cellophone.simd.Species.EXACT_FLOATS;
import static cellophone.simd.Species.FLOATS;

import jdk.incubator.vector.FloatVector;

/**
 * The vector version of {@link SincInterpolator}'s convolution. The lanes hold consecutive taps.
 * Java adds a vector's lanes one after another, so each frame's are stored and summed afterwards.
 */
final class VectorSinc {
  static final int LANES = FLOATS.length();

  private VectorSinc() {}

  static void cubicMonoLoop(
      float[] weights,
      int taps,
      int[] starts,
      int[] rows,
      float[] shares,
      int count,
      float[] from,
      float[] sums) {
    for (int i = 0; i < count; i++) {
      int start = starts[i];
      int row = rows[i];
      FloatVector a = FloatVector.broadcast(FLOATS, shares[4 * i]);
      FloatVector b = FloatVector.broadcast(FLOATS, shares[4 * i + 1]);
      FloatVector c = FloatVector.broadcast(FLOATS, shares[4 * i + 2]);
      FloatVector d = FloatVector.broadcast(FLOATS, shares[4 * i + 3]);
      FloatVector sum = FloatVector.zero(FLOATS);
      for (int tap = 0; tap < taps; tap += LANES) {
        FloatVector weight = blend(weights, row + tap, taps, a, b, c, d);
        sum = multiplyAdd(FloatVector.fromArray(FLOATS, from, start + tap), weight, sum);
      }
      EXACT_FLOATS.cast(sum).intoArray(sums, i * LANES);
    }
  }

  /** The right channel's sums follow all of the left's. */
  static void cubicStereoLoop(
      float[] weights,
      int taps,
      int[] starts,
      int[] rows,
      float[] shares,
      int count,
      float[] left,
      float[] right,
      float[] sums) {
    for (int i = 0; i < count; i++) {
      int start = starts[i];
      int row = rows[i];
      FloatVector a = FloatVector.broadcast(FLOATS, shares[4 * i]);
      FloatVector b = FloatVector.broadcast(FLOATS, shares[4 * i + 1]);
      FloatVector c = FloatVector.broadcast(FLOATS, shares[4 * i + 2]);
      FloatVector d = FloatVector.broadcast(FLOATS, shares[4 * i + 3]);
      FloatVector leftSum = FloatVector.zero(FLOATS);
      FloatVector rightSum = leftSum;
      for (int tap = 0; tap < taps; tap += LANES) {
        FloatVector weight = blend(weights, row + tap, taps, a, b, c, d);
        leftSum = multiplyAdd(FloatVector.fromArray(FLOATS, left, start + tap), weight, leftSum);
        rightSum = multiplyAdd(FloatVector.fromArray(FLOATS, right, start + tap), weight, rightSum);
      }
      EXACT_FLOATS.cast(leftSum).intoArray(sums, i * LANES);
      EXACT_FLOATS.cast(rightSum).intoArray(sums, (count + i) * LANES);
    }
  }

  /** The rows are of a constant length, so the compiler writes the inner loop out. */
  static void linearMonoLoop(
      float[] weights,
      int[] starts,
      int[] rows,
      float[] shares,
      int count,
      float[] from,
      float[] sums) {
    for (int i = 0; i < count; i++) {
      int start = starts[i];
      int row = rows[i];
      FloatVector share = FloatVector.broadcast(FLOATS, shares[i]);
      FloatVector sum = FloatVector.zero(FLOATS);
      for (int tap = 0; tap < UNSTRETCHED_TAPS; tap += LANES) {
        FloatVector weight = blend(weights, row + tap, share);
        sum = multiplyAdd(FloatVector.fromArray(FLOATS, from, start + tap), weight, sum);
      }
      EXACT_FLOATS.cast(sum).intoArray(sums, i * LANES);
    }
  }

  static void linearStereoLoop(
      float[] weights,
      int[] starts,
      int[] rows,
      float[] shares,
      int count,
      float[] left,
      float[] right,
      float[] sums) {
    for (int i = 0; i < count; i++) {
      int start = starts[i];
      int row = rows[i];
      FloatVector share = FloatVector.broadcast(FLOATS, shares[i]);
      FloatVector leftSum = FloatVector.zero(FLOATS);
      FloatVector rightSum = leftSum;
      for (int tap = 0; tap < UNSTRETCHED_TAPS; tap += LANES) {
        FloatVector weight = blend(weights, row + tap, share);
        leftSum = multiplyAdd(FloatVector.fromArray(FLOATS, left, start + tap), weight, leftSum);
        rightSum = multiplyAdd(FloatVector.fromArray(FLOATS, right, start + tap), weight, rightSum);
      }
      EXACT_FLOATS.cast(leftSum).intoArray(sums, i * LANES);
      EXACT_FLOATS.cast(rightSum).intoArray(sums, (count + i) * LANES);
    }
  }

  /** Writes the total of each of {@code count} stored vectors, from the {@code first}. */
  static void sumLanes(float[] sums, int first, float[] out, int offset, int count) {
    for (int i = 0; i < count; i++) {
      int at = (first + i) * LANES;
      float total = 0;
      for (int lane = 0; lane < LANES; lane += 4) {
        total +=
            (sums[at + lane] + sums[at + lane + 1]) + (sums[at + lane + 2] + sums[at + lane + 3]);
      }
      out[offset + i] = total;
    }
  }

  private static FloatVector blend(
      float[] weights,
      int at,
      int taps,
      FloatVector a,
      FloatVector b,
      FloatVector c,
      FloatVector d) {
    FloatVector weight = FloatVector.fromArray(FLOATS, weights, at).mul(a);
    weight = multiplyAdd(FloatVector.fromArray(FLOATS, weights, at + taps), b, weight);
    weight = multiplyAdd(FloatVector.fromArray(FLOATS, weights, at + 2 * taps), c, weight);
    return multiplyAdd(FloatVector.fromArray(FLOATS, weights, at + 3 * taps), d, weight);
  }

  private static FloatVector blend(float[] weights, int at, FloatVector share) {
    FloatVector before = FloatVector.fromArray(FLOATS, weights, at);
    return multiplyAdd(
        FloatVector.fromArray(FLOATS, weights, at + UNSTRETCHED_TAPS).sub(before), share, before);
  }
}
