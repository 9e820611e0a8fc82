package cellophone.dsp;

import static cellophone.simd.Species.DOUBLES;
import static cellophone.simd.Species.EXACT_DOUBLES;

import jdk.incubator.vector.DoubleVector;

/**
 * The vector version of the passes of {@link ComplexFft}. A pass is one flat loop over all its
 * groups, since many groups are only one vector long.
 */
final class VectorFft {
  private static final int LANES = DOUBLES.length();

  private VectorFft() {}

  /**
   * Does two passes in one trip through memory. The second half of the first pass's twiddle factors
   * is the first half rotated by a quarter turn.
   */
  static void twoPassLoop(
      double[] real, double[] imaginary, int size, ComplexFft.Pass first, ComplexFft.Pass second) {
    int quarter = second.half;
    for (int n = 0; n < size / 4; n += LANES) {
      int i = n & (quarter - 1);
      int a = 4 * n - 3 * i;
      int b = a + quarter;
      int c = b + quarter;
      int d = c + quarter;
      DoubleVector ra = DoubleVector.fromArray(DOUBLES, real, a);
      DoubleVector rb = DoubleVector.fromArray(DOUBLES, real, b);
      DoubleVector rc = DoubleVector.fromArray(DOUBLES, real, c);
      DoubleVector rd = DoubleVector.fromArray(DOUBLES, real, d);
      DoubleVector ia = DoubleVector.fromArray(DOUBLES, imaginary, a);
      DoubleVector ib = DoubleVector.fromArray(DOUBLES, imaginary, b);
      DoubleVector ic = DoubleVector.fromArray(DOUBLES, imaginary, c);
      DoubleVector id = DoubleVector.fromArray(DOUBLES, imaginary, d);
      DoubleVector c1 = DoubleVector.fromArray(DOUBLES, first.cos, i);
      DoubleVector s1 = DoubleVector.fromArray(DOUBLES, first.sin, i);
      DoubleVector c2 = DoubleVector.fromArray(DOUBLES, second.cos, i);
      DoubleVector s2 = DoubleVector.fromArray(DOUBLES, second.sin, i);
      DoubleVector x = ra.sub(rc);
      DoubleVector y = ia.sub(ic);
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
      EXACT_DOUBLES.cast(ra.add(rb)).intoArray(real, a);
      EXACT_DOUBLES.cast(ia.add(ib)).intoArray(imaginary, a);
      EXACT_DOUBLES.cast(x.mul(c2).sub(y.mul(s2))).intoArray(real, b);
      EXACT_DOUBLES.cast(x.mul(s2).add(y.mul(c2))).intoArray(imaginary, b);
      x = rc.sub(rd);
      y = ic.sub(id);
      EXACT_DOUBLES.cast(rc.add(rd)).intoArray(real, c);
      EXACT_DOUBLES.cast(ic.add(id)).intoArray(imaginary, c);
      EXACT_DOUBLES.cast(x.mul(c2).sub(y.mul(s2))).intoArray(real, d);
      EXACT_DOUBLES.cast(x.mul(s2).add(y.mul(c2))).intoArray(imaginary, d);
    }
  }

  static void butterflyLoop(
      double[] real, double[] imaginary, int size, int half, double[] cos, double[] sin) {
    for (int n = 0; n < size / 2; n += LANES) {
      int i = n & (half - 1);
      int a = 2 * n - i;
      DoubleVector realA = DoubleVector.fromArray(DOUBLES, real, a);
      DoubleVector realB = DoubleVector.fromArray(DOUBLES, real, a + half);
      DoubleVector imaginaryA = DoubleVector.fromArray(DOUBLES, imaginary, a);
      DoubleVector imaginaryB = DoubleVector.fromArray(DOUBLES, imaginary, a + half);
      DoubleVector c = DoubleVector.fromArray(DOUBLES, cos, i);
      DoubleVector s = DoubleVector.fromArray(DOUBLES, sin, i);
      DoubleVector x = realA.sub(realB);
      DoubleVector y = imaginaryA.sub(imaginaryB);
      EXACT_DOUBLES.cast(realA.add(realB)).intoArray(real, a);
      EXACT_DOUBLES.cast(imaginaryA.add(imaginaryB)).intoArray(imaginary, a);
      EXACT_DOUBLES.cast(x.mul(c).sub(y.mul(s))).intoArray(real, a + half);
      EXACT_DOUBLES.cast(x.mul(s).add(y.mul(c))).intoArray(imaginary, a + half);
    }
  }
}
