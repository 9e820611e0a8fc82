package cellophone.dsp;

import cellophone.simd.Simd;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Adds complex amplitudes to a spectrum between its bins, as a non-uniform FFT does: each is spread
 * over eight bins by the "exponential of a semicircle" window of Barnett, Magland and af
 * Klinteberg. {@link VectorBinSpreader} is the vector version of the loop.
 *
 * <p>A sine has one amplitude at its frequency and one at the negative. The window is symmetric, so
 * both are spread with the same weights, and the negative half is reversed at the end.
 */
final class BinSpreader {
  static final int TAPS = 8;
  static final int FRACTION_BITS = 9;
  static final int FRACTIONS = 1 << FRACTION_BITS;

  /** The most sines that can be {@linkplain #set set} at once. */
  static final int BATCH = 256;

  /** The largest spectrum has 2 to this power of bins. */
  static final int MAX_BITS = 12;

  /** The real and the imaginary part at the frequency, and then the same at the negative. */
  static final int PARTS = 4;

  /**
   * From one part's bins to the next's. The gap keeps a store to one part from delaying a load from
   * the next, as it would at a distance of nearly a multiple of 4 kB.
   */
  static final int PART_STRIDE = (1 << MAX_BITS) / 2 + 128;

  /** Extra bins at each end of a part, for windows that reach past it. */
  private static final int MARGIN = TAPS / 2;

  /** How many of the eight bins lie below the bin that holds the window's centre. */
  private static final int TAPS_BELOW = TAPS / 2 - 1;

  /** For each fraction of a bin, the weights of the eight bins around it. */
  private static final double[] TABLE =
      IntStream.range(0, (FRACTIONS + 1) * TAPS)
          .mapToDouble(
              at -> window(at % TAPS - TAPS_BELOW - (double) (at - at % TAPS) / TAPS / FRACTIONS))
          .toArray();

  private final boolean vector;
  private final int[] positions = new int[BATCH];
  private final double[] remainders = new double[BATCH];
  private final double[] amplitudes = new double[PARTS * BATCH];
  private final double[] bins = new double[PARTS * PART_STRIDE];

  BinSpreader(boolean vector) {
    this.vector = vector && Simd.ON;
  }

  /** The window's value at that distance from its centre, in bins. */
  static double window(double bins) {
    double x = 2 * bins / TAPS;
    return StrictMath.exp(2.3 * TAPS * (Math.sqrt(Math.max(0, 1 - x * x)) - 1));
  }

  /**
   * Describes one sine of the next batch.
   *
   * @param bin its frequency, from 0 to half the spectrum's size
   */
  void set(
      int sine,
      double bin,
      double real,
      double imaginary,
      double negativeReal,
      double negativeImaginary) {
    double position = (bin + (MARGIN - TAPS_BELOW)) * FRACTIONS;
    // Casts are slow. The lowest bit of this sum is worth 1, so its low bits are the whole part.
    double whole = position - 0.5 + 0x1.8p52;
    positions[sine] = (int) Double.doubleToRawLongBits(whole);
    remainders[sine] = position - (whole - 0x1.8p52);
    amplitudes[PARTS * sine] = real;
    amplitudes[PARTS * sine + 1] = imaginary;
    amplitudes[PARTS * sine + 2] = negativeReal;
    amplitudes[PARTS * sine + 3] = negativeImaginary;
  }

  /** Adds the first {@code count} sines of the batch to the spectrum. */
  void addBatch(int count) {
    if (vector) {
      VectorBinSpreader.addLoop(TABLE, count, positions, remainders, amplitudes, bins);
      return;
    }
    for (int i = 0; i < count; i++) {
      int row = positions[i] % FRACTIONS * TAPS;
      int bin = positions[i] / FRACTIONS;
      for (int tap = 0; tap < TAPS; tap++) {
        double weight =
            (TABLE[row + TAPS + tap] - TABLE[row + tap]) * remainders[i] + TABLE[row + tap];
        for (int part = 0; part < PARTS; part++) {
          bins[part * PART_STRIDE + bin + tap] += weight * amplitudes[PARTS * i + part];
        }
      }
    }
  }

  /** Writes the spectrum, with frequency 0 in its middle, and starts an empty one. */
  void drainTo(double[] real, double[] imaginary, int points) {
    join(MARGIN, 2 * PART_STRIDE + MARGIN, real, points);
    join(PART_STRIDE + MARGIN, 3 * PART_STRIDE + MARGIN, imaginary, points);
    for (int at = 0; at < bins.length; at += PART_STRIDE) {
      Arrays.fill(bins, at, at + points / 2 + 2 * MARGIN + 1, 0);
    }
  }

  /** Joins the two parts whose frequency 0 is at these indices. Their margins wrap round. */
  private void join(int positive, int negative, double[] spectrum, int points) {
    int half = points / 2;
    System.arraycopy(bins, positive, spectrum, half, half);
    for (int k = 0; k < half; k++) {
      spectrum[k] = bins[negative + half - k];
    }
    for (int k = 0; k <= MARGIN; k++) {
      spectrum[k] += bins[positive + half + k];
      spectrum[half + k] += bins[negative - k];
    }
    for (int k = 1; k <= MARGIN; k++) {
      spectrum[half - k] += bins[positive - k];
      spectrum[points - k] += bins[negative + half + k];
    }
  }
}
