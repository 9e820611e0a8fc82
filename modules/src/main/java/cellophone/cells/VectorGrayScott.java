package cellophone.cells;

import static cellophone.simd.Species.EXACT_FLOATS;
import static cellophone.simd.Species.EXACT_INTS;
import static cellophone.simd.Species.FLOATS;
import static cellophone.simd.Species.INTS;
import static jdk.incubator.vector.VectorOperators.ASHR;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/**
 * The vector loops of {@link GrayScottKernel}. The last vector of a run overlaps the one before.
 */
final class VectorGrayScott {
  static final int LANES = FLOATS.length();

  private VectorGrayScott() {}

  static void step(GrayScottKernel kernel, float[] from, float[] to, int first, int end) {
    stepLoop(kernel, from, to, first, end - LANES);
    stepLoop(kernel, from, to, end - LANES, end - LANES + 1);
  }

  static void levels(float[] field, int at, int width, int levels, int[] into) {
    levelLoop(field, at, levels, into, 0, width - LANES);
    levelLoop(field, at, levels, into, width - LANES, width - LANES + 1);
  }

  private static void levelLoop(float[] field, int at, int levels, int[] into, int first, int end) {
    FloatVector scale = FloatVector.broadcast(FLOATS, levels / GrayScottKernel.FULL);
    FloatVector point = FloatVector.broadcast(FLOATS, GrayScottKernel.FIXED_POINT);
    IntVector zero = IntVector.broadcast(INTS, GrayScottKernel.FIXED_POINT_BITS);
    IntVector top = IntVector.broadcast(INTS, levels - 1);
    for (int x = first; x < end; x += LANES) {
      IntVector fixed =
          FloatVector.fromArray(FLOATS, field, at + x)
              .mul(scale)
              .add(point)
              .reinterpretAsInts()
              .sub(zero);
      EXACT_INTS
          .cast(fixed.lanewise(ASHR, GrayScottKernel.FRACTION_BITS).min(top))
          .intoArray(into, x);
    }
  }

  private static void stepLoop(
      GrayScottKernel kernel, float[] from, float[] to, int first, int end) {
    FloatVector diffusionU = FloatVector.broadcast(FLOATS, GrayScottKernel.DIFFUSION_U);
    FloatVector diffusionV = FloatVector.broadcast(FLOATS, GrayScottKernel.DIFFUSION_V);
    FloatVector feed = FloatVector.broadcast(FLOATS, kernel.feed);
    FloatVector keptU = FloatVector.broadcast(FLOATS, kernel.keptU);
    FloatVector keptV = FloatVector.broadcast(FLOATS, kernel.keptV);
    IntVector trace = IntVector.broadcast(INTS, GrayScottKernel.TRACE_BITS);
    IntVector one = IntVector.broadcast(INTS, GrayScottKernel.ONE_BITS);
    int stride = kernel.stride;
    int plane = kernel.plane;
    for (int i = first; i < end; i += LANES) {
      int j = i + plane;
      FloatVector u = FloatVector.fromArray(FLOATS, from, i);
      FloatVector v = FloatVector.fromArray(FLOATS, from, j);
      FloatVector reaction = u.mul(v).mul(v);
      FloatVector aroundU =
          FloatVector.fromArray(FLOATS, from, i - 1)
              .add(FloatVector.fromArray(FLOATS, from, i + 1))
              .add(
                  FloatVector.fromArray(FLOATS, from, i - stride)
                      .add(FloatVector.fromArray(FLOATS, from, i + stride)));
      FloatVector aroundV =
          FloatVector.fromArray(FLOATS, from, j - 1)
              .add(FloatVector.fromArray(FLOATS, from, j + 1))
              .add(
                  FloatVector.fromArray(FLOATS, from, j - stride)
                      .add(FloatVector.fromArray(FLOATS, from, j + stride)));
      FloatVector nextU = u.mul(keptU).add(feed).add(aroundU.mul(diffusionU).sub(reaction));
      FloatVector nextV = v.mul(keptV).add(aroundV.mul(diffusionV).add(reaction));
      EXACT_FLOATS
          .cast(nextU.reinterpretAsInts().max(trace).min(one).reinterpretAsFloats())
          .intoArray(to, i);
      EXACT_FLOATS
          .cast(nextV.reinterpretAsInts().max(trace).min(one).reinterpretAsFloats())
          .intoArray(to, j);
    }
  }
}
