package cellophone.dsp;

import static cellophone.dsp.FloatLanes.multiplyAdd;
import static cellophone.dsp.GrainKernel.ROW;
import static cellophone.simd.Species.EXACT_FLOATS;
import static cellophone.simd.Species.FLOATS;
import static cellophone.simd.Species.INTS;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;

/**
 * The vector loops of {@link GrainKernel}. All but the last write whole vectors, beyond their
 * count.
 */
final class VectorGrain {
  private static final int LANES = FLOATS.length();

  /** Java 17 makes a shuffle of a narrower vector on the heap. */
  static final boolean SHUFFLES = LANES >= 8 && LANES <= 16;

  private static final int[] LANE = IntStream.range(0, LANES).toArray();

  private VectorGrain() {}

  /** Four sums at a time, since each addition has to wait for the one before. */
  static void filterLoop(float[] frames, float[] filter, float[] into, int count) {
    for (int i = 0; i < count; i += 4 * LANES) {
      FloatVector first = FloatVector.zero(FLOATS);
      FloatVector second = first;
      FloatVector third = first;
      FloatVector fourth = first;
      for (int k = 0; k < filter.length; k++) {
        FloatVector weight = FloatVector.broadcast(FLOATS, filter[k]);
        first = multiplyAdd(load(frames, i + k), weight, first);
        second = multiplyAdd(load(frames, i + k + LANES), weight, second);
        third = multiplyAdd(load(frames, i + k + 2 * LANES), weight, third);
        fourth = multiplyAdd(load(frames, i + k + 3 * LANES), weight, fourth);
      }
      store(first, into, i);
      store(second, into, i + LANES);
      store(third, into, i + 2 * LANES);
      store(fourth, into, i + 3 * LANES);
    }
  }

  /**
   * A gather is several times slower than a load and a shuffle. So each turn does only as many
   * samples as lie within one vector of coefficients, and the next overwrites the rest.
   */
  static void pickLoop(float[] coefficients, long position, long step, float[] taps, int samples) {
    int advance = (int) Math.min(LANES, 1 + ((LANES - 1L) << 32) / Math.max(1, step));
    IntVector offsets = IntVector.fromArray(INTS, LANE, 0).mul((int) (step >> 8));
    for (int i = 0; i < samples; i += advance, position += advance * step) {
      int first = (int) (position >> 32);
      IntVector places = offsets.add((int) position >>> 8);
      VectorShuffle<Integer> lanes =
          places.lanewise(VectorOperators.LSHR, 24).and(LANES - 1).toShuffle();
      // Java 17 compiles the making of a shuffle only for ints, and allocates one that is passed
      // on.
      for (int row = 0; row < 4; row++) {
        IntVector bits = load(coefficients, first + row).reinterpretAsInts();
        store(bits.rearrange(lanes).reinterpretAsFloats(), taps, row * ROW + i);
      }
      store(toFloats(places.and(0xFF_FFFF)).mul(0x1p-24f), taps, 4 * ROW + i);
    }
  }

  static void splineLoop(float[] taps, float[] into, int samples) {
    for (int i = 0; i < samples; i += LANES) {
      FloatVector before = load(taps, ROW + i);
      FloatVector after = load(taps, 2 * ROW + i);
      FloatVector t = load(taps, 4 * ROW + i);
      FloatVector u = FloatVector.broadcast(FLOATS, 1).sub(t);
      FloatVector slope = after.sub(before);
      FloatVector bend =
          multiplyAdd(
              load(taps, i).sub(before).add(slope),
              u.mul(u).mul(u),
              load(taps, 3 * ROW + i).sub(after).sub(slope).mul(t.mul(t).mul(t)));
      store(
          multiplyAdd(bend, FloatVector.broadcast(FLOATS, 1f / 6), multiplyAdd(slope, t, before)),
          into,
          i);
    }
  }

  static void windowLoop(
      float[] sound, float risen, float rise, float left, float fall, int samples) {
    FloatVector lane = toFloats(IntVector.fromArray(INTS, LANE, 0));
    FloatVector rising = lane.mul(rise);
    FloatVector falling = lane.mul(-fall);
    for (int i = 0; i < samples; i += LANES) {
      FloatVector x = rising.add(risen + i * rise).min(falling.add(left - i * fall));
      FloatVector square = x.mul(x);
      FloatVector series = FloatVector.broadcast(FLOATS, ScalarSine.C7);
      series = multiplyAdd(series, square, FloatVector.broadcast(FLOATS, ScalarSine.C5));
      series = multiplyAdd(series, square, FloatVector.broadcast(FLOATS, ScalarSine.C3));
      series = multiplyAdd(series, square, FloatVector.broadcast(FLOATS, ScalarSine.C1));
      store(series.mul(series).mul(square.mul(load(sound, i))), sound, i);
    }
  }

  /** Returns the number of samples that it has added, which is a multiple of the lanes. */
  static int addLoop(float[] sound, float gain, float[] channel, int offset, int samples) {
    FloatVector gains = FloatVector.broadcast(FLOATS, gain);
    int whole = samples - samples % LANES;
    for (int i = 0; i < whole; i += LANES) {
      store(multiplyAdd(load(sound, i), gains, load(channel, offset + i)), channel, offset + i);
    }
    return whole;
  }

  private static FloatVector toFloats(IntVector ints) {
    return (FloatVector) ints.convert(VectorOperators.I2F, 0);
  }

  private static FloatVector load(float[] from, int offset) {
    return FloatVector.fromArray(FLOATS, from, offset);
  }

  private static void store(FloatVector vector, float[] into, int offset) {
    EXACT_FLOATS.cast(vector).intoArray(into, offset);
  }
}
