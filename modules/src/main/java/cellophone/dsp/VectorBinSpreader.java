package cellophone.dsp;

import static cellophone.simd.Species.DOUBLES;
import static cellophone.simd.Species.EXACT_DOUBLES;

import jdk.incubator.vector.DoubleVector;

/** Adds the bumps of {@link InverseFftKernel} to a spectrum, a vector of bins at a time. */
final class VectorBinSpreader {

  private static final int LANES = DOUBLES.length();

  private VectorBinSpreader() {}

  /** As {@link BinSpreader#flushTo}. */
  static void addLoop(
      double[] table,
      int count,
      int[] places,
      double[] betweens,
      double[] xs,
      double[] ys,
      double[] real,
      double[] imaginary) {
    for (int i = 0; i < count; i++) {
      int row = (places[i] & (BinSpreader.FRACTIONS - 1)) * BinSpreader.TAPS;
      int bin = places[i] >> BinSpreader.FRACTION_BITS;
      double between = betweens[i];
      double x = xs[i];
      double y = ys[i];
      for (int tap = 0; tap < BinSpreader.TAPS; tap += LANES) {
        DoubleVector below = DoubleVector.fromArray(DOUBLES, table, row + tap);
        DoubleVector weight =
            DoubleVector.fromArray(DOUBLES, table, row + tap + BinSpreader.TAPS)
                .sub(below)
                .mul(between)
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
