package cellophone.dsp;

import static cellophone.dsp.BinSpreader.PARTS;
import static cellophone.dsp.BinSpreader.PART_STRIDE;
import static cellophone.dsp.BinSpreader.TAPS;
import static cellophone.simd.Species.DOUBLES;
import static cellophone.simd.Species.EXACT_DOUBLES;

import jdk.incubator.vector.DoubleVector;

/** The vector version of {@link BinSpreader#addBatch}. */
final class VectorBinSpreader {
  private static final int LANES = DOUBLES.length();

  private VectorBinSpreader() {}

  static void addLoop(
      double[] table,
      int count,
      int[] positions,
      double[] remainders,
      double[] amplitudes,
      double[] bins) {
    for (int i = 0; i < count; i++) {
      int row = (positions[i] & (BinSpreader.FRACTIONS - 1)) * TAPS;
      int bin = positions[i] >> BinSpreader.FRACTION_BITS;
      double remainder = remainders[i];
      double real = amplitudes[PARTS * i];
      double imaginary = amplitudes[PARTS * i + 1];
      double negativeReal = amplitudes[PARTS * i + 2];
      double negativeImaginary = amplitudes[PARTS * i + 3];
      for (int tap = 0; tap < TAPS; tap += LANES) {
        DoubleVector below = DoubleVector.fromArray(DOUBLES, table, row + tap);
        DoubleVector weight =
            DoubleVector.fromArray(DOUBLES, table, row + tap + TAPS)
                .sub(below)
                .mul(remainder)
                .add(below);
        addScaled(weight, real, bins, bin + tap);
        addScaled(weight, imaginary, bins, bin + tap + PART_STRIDE);
        addScaled(weight, negativeReal, bins, bin + tap + 2 * PART_STRIDE);
        addScaled(weight, negativeImaginary, bins, bin + tap + 3 * PART_STRIDE);
      }
    }
  }

  private static void addScaled(DoubleVector weight, double factor, double[] bins, int at) {
    EXACT_DOUBLES
        .cast(weight.mul(factor).add(DoubleVector.fromArray(DOUBLES, bins, at)))
        .intoArray(bins, at);
  }
}
