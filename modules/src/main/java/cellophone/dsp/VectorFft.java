package cellophone.dsp;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * One pass of {@link ComplexFft}, a vector of butterflies at a time. All groups make one flat loop,
 * since many are a single vector.
 */
final class VectorFft {
  private static final VectorSpecies<Float> FLOATS =
      FloatVector.SPECIES_PREFERRED.length() > ComplexFft.ROWS
          ? FloatVector.SPECIES_256
          : FloatVector.SPECIES_PREFERRED;
  private static final Class<? extends FloatVector> EXACT =
      FLOATS.vectorType().asSubclass(FloatVector.class);
  private static final int LANES = FLOATS.length();

  private VectorFft() {}

  /**
   * Two passes for one trip through memory. The first's angles in its second half are a quarter
   * turn on.
   */
  static void twoPassLoop(
      float[] real, float[] imaginary, int size, ComplexFft.Pass first, ComplexFft.Pass second) {
    int quarter = second.half;
    for (int n = 0; n < size / 4; n += LANES) {
      int i = n & (quarter - 1);
      int a = 4 * n - 3 * i;
      int b = a + quarter;
      int c = b + quarter;
      int d = c + quarter;
      FloatVector ra = FloatVector.fromArray(FLOATS, real, a);
      FloatVector rb = FloatVector.fromArray(FLOATS, real, b);
      FloatVector rc = FloatVector.fromArray(FLOATS, real, c);
      FloatVector rd = FloatVector.fromArray(FLOATS, real, d);
      FloatVector ia = FloatVector.fromArray(FLOATS, imaginary, a);
      FloatVector ib = FloatVector.fromArray(FLOATS, imaginary, b);
      FloatVector ic = FloatVector.fromArray(FLOATS, imaginary, c);
      FloatVector id = FloatVector.fromArray(FLOATS, imaginary, d);
      FloatVector c1 = FloatVector.fromArray(FLOATS, first.cos, i);
      FloatVector s1 = FloatVector.fromArray(FLOATS, first.sin, i);
      FloatVector c2 = FloatVector.fromArray(FLOATS, second.cos, i);
      FloatVector s2 = FloatVector.fromArray(FLOATS, second.sin, i);
      FloatVector x = ra.sub(rc);
      FloatVector y = ia.sub(ic);
      ra = ra.add(rc);
      ia = ia.add(ic);
      rc = x.mul(c1).sub(y.mul(s1));
      ic = x.mul(s1).add(y.mul(c1));
      x = rb.sub(rd);
      y = ib.sub(id);
      rb = rb.add(rd);
      ib = ib.add(id);
      rd = x.mul(s1).add(y.mul(c1));
      id = y.mul(s1).sub(x.mul(c1));
      x = ra.sub(rb);
      y = ia.sub(ib);
      EXACT.cast(ra.add(rb)).intoArray(real, a);
      EXACT.cast(ia.add(ib)).intoArray(imaginary, a);
      EXACT.cast(x.mul(c2).sub(y.mul(s2))).intoArray(real, b);
      EXACT.cast(x.mul(s2).add(y.mul(c2))).intoArray(imaginary, b);
      x = rc.sub(rd);
      y = ic.sub(id);
      EXACT.cast(rc.add(rd)).intoArray(real, c);
      EXACT.cast(ic.add(id)).intoArray(imaginary, c);
      EXACT.cast(x.mul(c2).sub(y.mul(s2))).intoArray(real, d);
      EXACT.cast(x.mul(s2).add(y.mul(c2))).intoArray(imaginary, d);
    }
  }

  static void butterflyLoop(
      float[] real, float[] imaginary, int size, int half, float[] cos, float[] sin) {
    for (int n = 0; n < size / 2; n += LANES) {
      int i = n & (half - 1);
      int a = 2 * n - i;
      FloatVector realA = FloatVector.fromArray(FLOATS, real, a);
      FloatVector realB = FloatVector.fromArray(FLOATS, real, a + half);
      FloatVector imaginaryA = FloatVector.fromArray(FLOATS, imaginary, a);
      FloatVector imaginaryB = FloatVector.fromArray(FLOATS, imaginary, a + half);
      FloatVector c = FloatVector.fromArray(FLOATS, cos, i);
      FloatVector s = FloatVector.fromArray(FLOATS, sin, i);
      FloatVector x = realA.sub(realB);
      FloatVector y = imaginaryA.sub(imaginaryB);
      EXACT.cast(realA.add(realB)).intoArray(real, a);
      EXACT.cast(imaginaryA.add(imaginaryB)).intoArray(imaginary, a);
      EXACT.cast(x.mul(c).sub(y.mul(s))).intoArray(real, a + half);
      EXACT.cast(x.mul(s).add(y.mul(c))).intoArray(imaginary, a + half);
    }
  }
}
