package cellophone.dsp;

/**
 * Spreads each sine over eight bins at its frequency and eight at the negative, with the
 * "exponential of a semicircle" of Barnett, Magland and af Klinteberg. This is the plain twin of
 * {@link VectorBumps}.
 */
final class Bumps {
  static final int TAPS = 8;
  static final int FRACTION_BITS = 9;
  static final int FRACTIONS = 1 << FRACTION_BITS;

  /** The bins of a bump that lie below its centre's. */
  static final int BELOW = TAPS / 2 - 1;

  static final int BATCH = 128;

  /** For each fraction of a bin, the weights of the eight bins around it. */
  static final float[] TABLE = table();

  private final boolean vector;

  // The sines that have been noted.
  final int[] phases = new int[BATCH];
  final float[] levels = new float[BATCH];
  final float[] slopes = new float[BATCH];

  // Their bumps, and from BATCH on those at the negative. A place counts fractions of a bin.
  final int[] places = new int[2 * BATCH];
  final float[] betweens = new float[2 * BATCH];
  final float[] xs = new float[2 * BATCH];
  final float[] ys = new float[2 * BATCH];

  private int count;

  Bumps(boolean vector) {
    this.vector = vector && Simd.ON;
  }

  private static float[] table() {
    float[] table = new float[(FRACTIONS + 1) * TAPS];
    for (int at = 0; at < table.length; at++) {
      int fraction = at / TAPS;
      table[at] = (float) height(at % TAPS - BELOW - (double) fraction / FRACTIONS);
    }
    return table;
  }

  /** So many bins from its centre. */
  static double height(double bins) {
    double x = 2 * bins / TAPS;
    return StrictMath.exp(2.3 * TAPS * (Math.sqrt(Math.max(0, 1 - x * x)) - 1));
  }

  /**
   * Notes a sine so many bins above frequency 0, with its phase in {@linkplain Sines#fixed fixed
   * point}. Returns whether the batch is now full.
   */
  boolean note(double bins, int phase, float level, float slope) {
    double place = bins * FRACTIONS;
    int whole = (int) place;
    places[count] = whole;
    betweens[count] = (float) (place - whole);
    phases[count] = phase;
    levels[count] = level;
    slopes[count] = slope;
    return ++count == BATCH;
  }

  /** Adds those that have been noted, and forgets them. Frequency 0 is the bin {@code zero}. */
  void addTo(float[] real, float[] imaginary, int zero) {
    int origin = (zero - BELOW) * FRACTIONS;
    if (vector) {
      VectorBumps.placeLoop(places, betweens, count, origin);
      VectorBumps.turnLoop(this, count);
      VectorBumps.addLoop(this, count, real, imaginary);
    }
    for (int i = 0; !vector && i < count; i++) {
      float sin = PlainSine.of(phases[i]);
      float cos = PlainSine.of(phases[i] + PlainSine.QUARTER);
      float level = levels[i];
      float slope = slopes[i];
      add(
          origin + places[i],
          betweens[i],
          level * sin + slope * cos,
          slope * sin - level * cos,
          real,
          imaginary);
      add(
          origin - 1 - places[i],
          1 - betweens[i],
          level * sin - slope * cos,
          slope * sin + level * cos,
          real,
          imaginary);
    }
    count = 0;
  }

  private static void add(
      int place, float between, float x, float y, float[] real, float[] imaginary) {
    int row = place % FRACTIONS * TAPS;
    int bin = place / FRACTIONS;
    for (int tap = 0; tap < TAPS; tap++) {
      float weight = (TABLE[row + TAPS + tap] - TABLE[row + tap]) * between + TABLE[row + tap];
      real[bin + tap] += weight * x;
      imaginary[bin + tap] += weight * y;
    }
  }
}
