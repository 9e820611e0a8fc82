package cellophone.dsp;

import cellophone.simd.Simd;
import java.util.stream.IntStream;

/**
 * Adds complex amplitudes to a spectrum between its bins, as a non-uniform FFT does: each is spread
 * over eight bins by the "exponential of a semicircle" window of Barnett, Magland and af
 * Klinteberg. {@link VectorBinSpreader} is the vector version of the loop.
 */
final class BinSpreader {
  static final int TAPS = 8;
  static final int FRACTION_BITS = 9;
  static final int FRACTIONS = 1 << FRACTION_BITS;

  /** How many of the eight bins lie below the bin that holds the window's centre. */
  static final int TAPS_BELOW = TAPS / 2 - 1;

  private static final int BATCH = 128;

  /** For each fraction of a bin, the weights of the eight bins around it. */
  private static final double[] TABLE =
      IntStream.range(0, (FRACTIONS + 1) * TAPS)
          .mapToDouble(
              at -> window(at % TAPS - TAPS_BELOW - (double) (at - at % TAPS) / TAPS / FRACTIONS))
          .toArray();

  private final boolean vector;
  private final int[] positions = new int[BATCH];
  private final double[] remainders = new double[BATCH];
  private final double[] realParts = new double[BATCH];
  private final double[] imaginaryParts = new double[BATCH];
  private int count;

  BinSpreader(boolean vector) {
    this.vector = vector && Simd.ON;
  }

  /** The window's value at that distance from its centre, in bins. */
  static double window(double bins) {
    double x = 2 * bins / TAPS;
    return StrictMath.exp(2.3 * TAPS * (Math.sqrt(Math.max(0, 1 - x * x)) - 1));
  }

  /**
   * Queues one amplitude, centred at {@code bin + TAPS_BELOW}. Returns whether the queue is now
   * full.
   */
  boolean enqueue(double bin, double x, double y) {
    double position = bin * FRACTIONS;
    // Casts are slow. The lowest bit of this sum is worth 1, so its low bits are the whole part.
    double whole = position - 0.5 + 0x1.8p52;
    positions[count] = (int) Double.doubleToRawLongBits(whole);
    remainders[count] = position - (whole - 0x1.8p52);
    realParts[count] = x;
    imaginaryParts[count] = y;
    return ++count == BATCH;
  }

  /** Adds the queued amplitudes to the spectrum, and empties the queue. */
  void flushTo(double[] real, double[] imaginary) {
    if (vector) {
      VectorBinSpreader.addLoop(
          TABLE, count, positions, remainders, realParts, imaginaryParts, real, imaginary);
    }
    for (int i = 0; !vector && i < count; i++) {
      int row = positions[i] % FRACTIONS * TAPS;
      int bin = positions[i] / FRACTIONS;
      for (int tap = 0; tap < TAPS; tap++) {
        double weight =
            (TABLE[row + TAPS + tap] - TABLE[row + tap]) * remainders[i] + TABLE[row + tap];
        real[bin + tap] += weight * realParts[i];
        imaginary[bin + tap] += weight * imaginaryParts[i];
      }
    }
    count = 0;
  }
}
