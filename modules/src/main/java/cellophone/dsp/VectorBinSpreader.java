package cellophone.dsp;

import static cellophone.simd.Species.DOUBLES;
import static cellophone.simd.Species.EXACT_DOUBLES;

import jdk.incubator.vector.DoubleVector;

/** The vector version of {@link BinSpreader#flushTo}. */
final class VectorBinSpreader {

  private static final int LANES = DOUBLES.length();

  private VectorBinSpreader() {}

  static void addLoop(
      double[] table,
      int count,
      int[] positions,
      double[] remainders,
      double[] realParts,
      double[] imaginaryParts,
      double[] real,
      double[] imaginary) {
    for (int i = 0; i < count; i++) {
      int row = (positions[i] & (BinSpreader.FRACTIONS - 1)) * BinSpreader.TAPS;
      int bin = positions[i] >> BinSpreader.FRACTION_BITS;
      double remainder = remainders[i];
      double x = realParts[i];
      double y = imaginaryParts[i];
      for (int tap = 0; tap < BinSpreader.TAPS; tap += LANES) {
        DoubleVector below = DoubleVector.fromArray(DOUBLES, table, row + tap);
        DoubleVector weight =
            DoubleVector.fromArray(DOUBLES, table, row + tap + BinSpreader.TAPS)
                .sub(below)
                .mul(remainder)
                .add(below);
        EXACT_DOUBLES
            .cast(weight.mul(x).add(DoubleVector.fromArray(DOUBLES, real, bin + tap)))
            .intoArray(real, bin + tap);
        EXACT_DOUBLES
            .cast(weight.mul(y).add(DoubleVector.fromArray(DOUBLES, imaginary, bin + tap)))
            .intoArray(imaginary, bin + tap);
      }
    }
  }
}
