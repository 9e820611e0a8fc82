package cellophone.dsp;

import cellophone.api.Setup;
import cellophone.simd.Simd;
import java.util.function.Supplier;

/**
 * Band-limited classic waveforms. Each is one reading of a table, but the pulse is the difference
 * of two saws. The tables have different numbers of harmonics, and a pitch crossfades the two
 * richest that do not alias.
 */
public final class Wavetables {
  /** Each waveform starts at 0 and rises, as a sine does. */
  public enum Waveform {
    SINE,
    TRIANGLE,
    SAW,
    SQUARE,
    PULSE
  }

  private static final int BITS = 13;
  private static final int SIZE = 1 << BITS;
  private static final int TABLES_PER_OCTAVE = 4;

  /** Table k has the harmonics up to 2^(k / 4 - 1/4): none in the first, and 1,024 in the last. */
  private static final int TABLES = 10 * TABLES_PER_OCTAVE + 2;

  /** The pulse's width: an eighth of the period, in fixed point. */
  private static final long PULSE_WIDTH = 1L << 61;

  private static final class Shared {
    static final Wavetables INSTANCE = new Wavetables();
  }

  private final float[][] saws = tables(1);
  private final float[][] squares = oddHarmonics(saws);
  private final float[][] triangles = oddHarmonics(tables(2));

  private Wavetables() {}

  /** Declares the tables, which all modules share. */
  public static Supplier<Wavetables> declare(Setup setup) {
    return setup.scratch(0, () -> Shared.INSTANCE);
  }

  private static float[][] tables(int power) {
    float[][] tables = new float[TABLES][SIZE + 1];
    for (int k = 1; k < TABLES; k++) {
      for (int h = 1; h <= ExactMath.exp2((k - 1.0) / TABLES_PER_OCTAVE); h++) {
        tables[k][2 * h + 2 - power] =
            (float) (power == 1 ? -1 / (Math.PI * h) : 2 / (Math.PI * Math.PI * h * h));
      }
      RealFft.plan(SIZE).realInverse(tables[k], false);
      for (int i = 0; i < SIZE; i++) {
        tables[k][i] *= 2;
      }
      tables[k][SIZE] = tables[k][0];
    }
    return tables;
  }

  /** Each table less itself half a period on. */
  private static float[][] oddHarmonics(float[][] tables) {
    float[][] odd = new float[TABLES][SIZE + 1];
    for (int k = 0; k < TABLES; k++) {
      for (int i = 0; i <= SIZE; i++) {
        odd[k][i] = tables[k][i] - tables[k][(i + SIZE / 2) % SIZE];
      }
    }
    return odd;
  }

  /** A number of turns as a fraction of 2^64, which wraps on overflow. */
  public static long toFixed(double turns) {
    return (long) ((turns - Math.rint(turns)) * 0x1p63) << 1;
  }

  /** The distance that {@link #add} moves the phase. */
  public static long advance(long length, double fromIncrement, double toIncrement) {
    long slope = toFixed((toIncrement - fromIncrement) / Math.max(1, length));
    return toFixed(fromIncrement) * length + slope * (length * (length - 1) / 2);
  }

  /**
   * Adds a range of samples of a waveform whose increment, in turns per sample, changes linearly.
   *
   * @return the phase after the last sample, in {@linkplain #toFixed fixed point} like {@code
   *     phase}
   */
  public long add(
      Waveform waveform,
      float[] out,
      int offset,
      int length,
      long phase,
      double fromIncrement,
      double toIncrement,
      float level) {
    double tableIndex =
        TABLES_PER_OCTAVE
            * ExactMath.log2(0.5 / Math.max(1e-6, Math.max(fromIncrement, toIncrement)));
    int lower = (int) Math.max(0, Math.min(waveform == Waveform.SINE ? 0 : TABLES - 2, tableIndex));
    float blend = (float) Math.max(0, Math.min(1, tableIndex - lower));
    float[][] tables =
        switch (waveform) {
          case TRIANGLE -> triangles;
          case SQUARE -> squares;
          default -> saws;
        };
    float[] dull = tables[lower];
    float[] bright = tables[lower + 1];
    long start =
        phase
            + switch (waveform) {
              case TRIANGLE -> -(1L << 62);
              case SAW -> Long.MIN_VALUE;
              default -> 0;
            };
    float scale =
        level
            * (waveform == Waveform.SINE
                ? (float) (Math.PI / 2)
                : waveform == Waveform.SAW ? -1 : 1);
    long increment = toFixed(fromIncrement);
    long incrementSlope = toFixed((toIncrement - fromIncrement) / Math.max(1, length));

    float ofDull = scale * (1 - blend);
    float ofBright = scale * blend;
    read(dull, bright, ofDull, ofBright, start, increment, incrementSlope, out, offset, length);
    if (waveform == Waveform.PULSE) {
      read(
          dull,
          bright,
          -ofDull,
          -ofBright,
          start - PULSE_WIDTH,
          increment,
          incrementSlope,
          out,
          offset,
          length);
    }
    return phase + advance(length, fromIncrement, toIncrement);
  }

  private static void read(
      float[] dull,
      float[] bright,
      float ofDull,
      float ofBright,
      long phase,
      long increment,
      long incrementSlope,
      float[] out,
      int offset,
      int length) {
    for (int i = offset; i < offset + length; i++) {
      int at = (int) (phase >>> (64 - BITS));
      float fraction = (int) (phase << BITS >>> 40) * 0x1p-24f;
      float first = Simd.multiplyAdd(bright[at], ofBright, dull[at] * ofDull);
      float second = Simd.multiplyAdd(bright[at + 1], ofBright, dull[at + 1] * ofDull);
      out[i] += Simd.multiplyAdd(fraction, second - first, first);
      phase += increment;
      increment += incrementSlope;
    }
  }
}
