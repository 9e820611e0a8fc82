package cellophone.dsp;

import cellophone.simd.Simd;
import jdk.incubator.vector.FloatVector;

/** What the vector kernels of sound share. */
final class FloatLanes {
  private FloatLanes() {}

  /** The vector version of {@link Simd#multiplyAdd}. */
  static FloatVector multiplyAdd(FloatVector a, FloatVector b, FloatVector c) {
    return Simd.FMA ? a.fma(b, c) : a.mul(b).add(c);
  }
}
