package cellophone.dsp;

import cellophone.simd.Simd;
import java.util.stream.IntStream;

/**
 * Spreads complex amplitudes over eight bins each, with the "exponential of a semicircle" of
 * Barnett, Magland and af Klinteberg. This is the plain twin of {@link VectorBinSpreader}.
 */
final class BinSpreader {
  static final int TAPS = 8;
  static final int FRACTION_BITS = 9;
  static final int FRACTIONS = 1 << FRACTION_BITS;

  /** The bins of a bump that lie below its centre's. */
  static final int TAPS_BELOW = TAPS / 2 - 1;

  private static final int BATCH = 128;

  /** For each fraction of a bin, the weights of the eight bins around it. */
  private static final double[] TABLE =
      IntStream.range(0, (FRACTIONS + 1) * TAPS)
          .mapToDouble(
              at -> window(at % TAPS - TAPS_BELOW - (double) (at - at % TAPS) / TAPS / FRACTIONS))
          .toArray();

  private final boolean vector;
  private final int[] places = new int[BATCH];
  private final double[] betweens = new double[BATCH];
  private final double[] xs = new double[BATCH];
  private final double[] ys = new double[BATCH];
  private int count;

  BinSpreader(boolean vector) {
    this.vector = vector && Simd.ON;
  }

  /** So many bins from its centre. */
  static double window(double bins) {
    double x = 2 * bins / TAPS;
    return StrictMath.exp(2.3 * TAPS * (Math.sqrt(Math.max(0, 1 - x * x)) - 1));
  }

  /**
   * Notes one whose centre is {@link #TAPS_BELOW} above that bin. Returns whether the batch is now
   * full.
   */
  boolean enqueue(double bin, double x, double y) {
    double place = bin * FRACTIONS;
    places[count] = (int) place;
    betweens[count] = place - places[count];
    xs[count] = x;
    ys[count] = y;
    return ++count == BATCH;
  }

  /** Adds those that have been noted, and forgets them. */
  void flushTo(double[] real, double[] imaginary) {
    if (vector) {
      VectorBinSpreader.addLoop(TABLE, count, places, betweens, xs, ys, real, imaginary);
    }
    for (int i = 0; !vector && i < count; i++) {
      int row = places[i] % FRACTIONS * TAPS;
      int bin = places[i] / FRACTIONS;
      for (int tap = 0; tap < TAPS; tap++) {
        double weight =
            (TABLE[row + TAPS + tap] - TABLE[row + tap]) * betweens[i] + TABLE[row + tap];
        real[bin + tap] += weight * xs[i];
        imaginary[bin + tap] += weight * ys[i];
      }
    }
    count = 0;
  }
}
