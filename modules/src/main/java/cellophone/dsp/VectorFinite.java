package cellophone.dsp;

import static cellophone.simd.Species.EXACT_FLOATS;
import static cellophone.simd.Species.FLOATS;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;

/** The vector version of the sum that {@link Finite} tests. */
final class VectorFinite {
  static final int STEP = 2 * FLOATS.length();

  private VectorFinite() {}

  /** Sums the first values, whose count is a multiple of {@link #STEP}. */
  static float sumLoop(float[] values, int count) {
    FloatVector one = FloatVector.zero(FLOATS);
    FloatVector other = one;
    for (int i = 0; i < count; i += STEP) {
      // Call add on the loaded vector, whose class the compiler knows. Called on the running sum,
      // it is compiled in some starts to code that allocates.
      one = FloatVector.fromArray(FLOATS, values, i).add(one);
      other = FloatVector.fromArray(FLOATS, values, i + STEP / 2).add(other);
    }
    return EXACT_FLOATS.cast(one).add(other).reduceLanes(VectorOperators.ADD);
  }
}
