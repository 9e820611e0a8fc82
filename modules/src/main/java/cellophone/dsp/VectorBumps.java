package cellophone.dsp;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** Adds the bumps of {@link InverseFft} to a spectrum, a vector of bins at a time. */
final class VectorBumps {
  /**
   * At most 256 bits: with 512, these overlapping stores now and then halt a Zen 4 for 5 ms. Every
   * kernel in doubles must use the same.
   */
  static final VectorSpecies<Double> DOUBLES =
      DoubleVector.SPECIES_PREFERRED.length() > 4
          ? DoubleVector.SPECIES_256
          : DoubleVector.SPECIES_PREFERRED;

  private static final Class<? extends DoubleVector> EXACT =
      DOUBLES.vectorType().asSubclass(DoubleVector.class);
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
        EXACT
            .cast(weight.mul(x).add(DoubleVector.fromArray(DOUBLES, real, bin + tap)))
            .intoArray(real, bin + tap);
        EXACT
            .cast(weight.mul(y).add(DoubleVector.fromArray(DOUBLES, imaginary, bin + tap)))
            .intoArray(imaginary, bin + tap);
      }
    }
  }
}
