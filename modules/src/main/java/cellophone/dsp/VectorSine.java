package cellophone.dsp;

import static cellophone.dsp.FloatLanes.multiplyAdd;
import static cellophone.simd.Species.EXACT_FLOATS;
import static cellophone.simd.Species.EXACT_INTS;
import static cellophone.simd.Species.FLOATS;
import static cellophone.simd.Species.INTS;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/**
 * The vector version of {@link ScalarSine}. The lanes hold consecutive samples and not separate
 * partials, so one partial runs as efficiently as many, and lanes are never summed. Phases are ints
 * that wrap on overflow, and advance by first and second differences.
 */
final class VectorSine {
  private static final int LANES = FLOATS.length();
  private static final int[] LANE = IntStream.range(0, LANES).toArray();
  private static final int[] LANE_SQUARED = IntStream.range(0, LANES).map(i -> i * i).toArray();

  private VectorSine() {}

  /**
   * As {@link ScalarSine#add}, but writes whole vectors, so {@code out} must have room beyond
   * {@code length}.
   */
  static void add(
      float[] out,
      int length,
      double phase,
      double increment,
      double incrementSlope,
      float level,
      float levelSlope) {
    sineLoop(
        out,
        length,
        SineState.toFixed(phase) + ScalarSine.QUARTER,
        SineState.toFixed(increment),
        SineState.toFixed(0.5 * incrementSlope),
        SineState.toFixed((increment + 0.5 * incrementSlope * LANES) * LANES),
        SineState.toFixed(incrementSlope * LANES),
        SineState.toFixed(incrementSlope * LANES * LANES),
        level,
        levelSlope);
  }

  private static void sineLoop(
      float[] out,
      int length,
      int phase,
      int increment,
      int halfIncrementSlope,
      int stride,
      int strideByLane,
      int strideChange,
      float level,
      float levelSlope) {
    IntVector lane = IntVector.fromArray(INTS, LANE, 0);
    IntVector phases =
        IntVector.fromArray(INTS, LANE_SQUARED, 0)
            .mul(halfIncrementSlope)
            .add(lane.mul(increment))
            .add(phase);
    IntVector strides = lane.mul(strideByLane).add(stride);
    FloatVector levels =
        ((FloatVector) lane.convert(VectorOperators.I2F, 0)).mul(levelSlope).add(level);
    for (int i = 0; i < length; i += LANES) {
      phases = EXACT_INTS.cast(phases);
      strides = EXACT_INTS.cast(strides);
      levels = EXACT_FLOATS.cast(levels);
      FloatVector x =
          multiplyAdd(
              ((FloatVector) phases.convert(VectorOperators.I2F, 0)).abs(),
              FloatVector.broadcast(FLOATS, 0x1p-31f),
              FloatVector.broadcast(FLOATS, -0.5f));
      FloatVector square = x.mul(x);
      FloatVector series = FloatVector.broadcast(FLOATS, ScalarSine.C7);
      series = multiplyAdd(series, square, FloatVector.broadcast(FLOATS, ScalarSine.C5));
      series = multiplyAdd(series, square, FloatVector.broadcast(FLOATS, ScalarSine.C3));
      series = multiplyAdd(series, square, FloatVector.broadcast(FLOATS, ScalarSine.C1));
      EXACT_FLOATS
          .cast(multiplyAdd(series, x.mul(levels), FloatVector.fromArray(FLOATS, out, i)))
          .intoArray(out, i);
      phases = phases.add(strides);
      strides = strides.add(strideChange);
      levels = levels.add(levelSlope * LANES);
    }
  }
}
