package cellophone.dsp;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * One pass of {@link ComplexFft}, a vector of butterflies at a time. All groups make one flat loop,
 * since many are a single vector.
 */
final class VectorFft {
  private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;
  static final int LANES = DOUBLES.length();

  private VectorFft() {}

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
      realA.add(realB).intoArray(real, a);
      imaginaryA.add(imaginaryB).intoArray(imaginary, a);
      x.mul(c).sub(y.mul(s)).intoArray(real, a + half);
      x.mul(s).add(y.mul(c)).intoArray(imaginary, a + half);
    }
  }
}
