package cellophone.dsp;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** Adds the bumps of {@link InverseFft} to a spectrum, a vector of bins at a time. */
final class VectorBumps {
  private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;
  private static final Class<? extends DoubleVector> EXACT =
      DOUBLES.vectorType().asSubclass(DoubleVector.class);
  static final int LANES = DOUBLES.length();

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
    for (int n = 0; n < count * Bumps.TAPS; n += LANES) {
      int i = n >> 3;
      int row = (places[i] & (Bumps.FRACTIONS - 1)) * Bumps.TAPS + (n & 7);
      int bin = (places[i] >> Bumps.FRACTION_BITS) + (n & 7);
      DoubleVector below = DoubleVector.fromArray(DOUBLES, table, row);
      DoubleVector weight =
          DoubleVector.fromArray(DOUBLES, table, row + Bumps.TAPS)
              .sub(below)
              .mul(betweens[i])
              .add(below);
      EXACT
          .cast(weight.mul(xs[i]).add(DoubleVector.fromArray(DOUBLES, real, bin)))
          .intoArray(real, bin);
      EXACT
          .cast(weight.mul(ys[i]).add(DoubleVector.fromArray(DOUBLES, imaginary, bin)))
          .intoArray(imaginary, bin);
    }
  }
}
