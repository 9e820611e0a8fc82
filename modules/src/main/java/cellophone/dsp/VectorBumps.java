package cellophone.dsp;

import static cellophone.dsp.Species.DOUBLES;
import static cellophone.dsp.Species.EXACT_DOUBLES;

import jdk.incubator.vector.DoubleVector;

/** Adds the bumps of {@link InverseFft} to a spectrum, a vector of bins at a time. */
final class VectorBumps {

  private static final int LANES = DOUBLES.length();

  private VectorBumps() {}

  /** As {@link Bumps#addTo}. */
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
      int row = (places[i] & (Bumps.FRACTIONS - 1)) * Bumps.TAPS;
      int bin = places[i] >> Bumps.FRACTION_BITS;
      double between = betweens[i];
      double x = xs[i];
      double y = ys[i];
      for (int tap = 0; tap < Bumps.TAPS; tap += LANES) {
        DoubleVector below = DoubleVector.fromArray(DOUBLES, table, row + tap);
        DoubleVector weight =
            DoubleVector.fromArray(DOUBLES, table, row + tap + Bumps.TAPS)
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
