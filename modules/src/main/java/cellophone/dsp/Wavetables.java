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

  /** From one table to the next, in the array that holds all of a waveform's. */
  private static final int STRIDE = SIZE + 16;

  /** The pulse's width: an eighth of the period, in fixed point. */
  private static final long PULSE_WIDTH = 1L << 61;

  private static final class Shared {
    static final Wavetables INSTANCE = new Wavetables();
  }

  private final float[] saws = tables(1);
  private final float[] squares = oddHarmonics(saws);
  private final float[] triangles = oddHarmonics(tables(2));

  private Wavetables() {}

  /** Declares the tables, which all modules share. */
  public static Supplier<Wavetables> declare(Setup setup) {
    return setup.scratch(0, () -> Shared.INSTANCE);
  }

  private static float[] tables(int power) {
    float[] tables = new float[TABLES * STRIDE];
    for (int k = 1; k < TABLES; k++) {
      float[] table = new float[SIZE];
      for (int h = 1; h <= ExactMath.exp2((k - 1.0) / TABLES_PER_OCTAVE); h++) {
        table[2 * h + 2 - power] =
            (float) (power == 1 ? -1 / (Math.PI * h) : 2 / (Math.PI * Math.PI * h * h));
      }
      RealFft.plan(SIZE).realInverse(table, false);
      for (int i = 0; i <= SIZE; i++) {
        tables[k * STRIDE + i] = 2 * table[i % SIZE];
      }
    }
    return tables;
  }

  /** Each table less itself half a period on. */
  private static float[] oddHarmonics(float[] tables) {
    float[] odd = new float[tables.length];
    for (int at = 0; at < tables.length; at += STRIDE) {
      for (int i = 0; i <= SIZE; i++) {
        odd[at + i] = tables[at + i] - tables[at + (i + SIZE / 2) % SIZE];
      }
    }
    return odd;
  }

  /** A number of turns as a fraction of 2^64, which wraps on overflow. */
  public static long toFixed(double turns) {
    return (long) ((turns - Math.rint(turns)) * 0x1p63) << 1;
  }

  /** The distance that {@link #write} moves the phase. */
  public static long advance(long length, double fromIncrement, double toIncrement) {
    long slope = toFixed((toIncrement - fromIncrement) / Math.max(1, length));
    return toFixed(fromIncrement) * length + slope * (length * (length - 1) / 2);
  }

  /** Which two tables suit that increment, and how they are blended. */
  public static double tableIndex(double increment) {
    return TABLES_PER_OCTAVE * ExactMath.log2(0.5 / Math.max(1e-6, increment));
  }

  /**
   * Writes a range of samples of a waveform whose increment, in turns per sample, changes linearly.
   *
   * @param phase in {@linkplain #toFixed fixed point}
   * @param tableIndex the {@link #tableIndex} of the higher increment
   */
  public void write(
      Waveform waveform,
      float[] out,
      int offset,
      int length,
      long phase,
      double fromIncrement,
      double toIncrement,
      double tableIndex) {
    int lower = (int) Math.max(0, Math.min(waveform == Waveform.SINE ? 0 : TABLES - 2, tableIndex));
    float blend = (float) Math.max(0, Math.min(1, tableIndex - lower));
    float[] tables =
        switch (waveform) {
          case TRIANGLE -> triangles;
          case SQUARE -> squares;
          default -> saws;
        };
    long at =
        phase
            + switch (waveform) {
              case TRIANGLE -> -(1L << 62);
              case SAW -> Long.MIN_VALUE;
              default -> 0;
            };
    float scale =
        waveform == Waveform.SINE ? (float) (Math.PI / 2) : waveform == Waveform.SAW ? -1 : 1;
    long increment = toFixed(fromIncrement);
    long incrementSlope = toFixed((toIncrement - fromIncrement) / Math.max(1, length));

    float ofDull = scale * (1 - blend);
    float ofBright = scale * blend;
    int dull = lower * STRIDE;
    if (waveform == Waveform.PULSE) {
      for (int i = offset; i < offset + length; i++, at += increment, increment += incrementSlope) {
        out[i] =
            read(tables, dull, ofDull, ofBright, at)
                - read(tables, dull, ofDull, ofBright, at - PULSE_WIDTH);
      }
    } else {
      for (int i = offset; i < offset + length; i++, at += increment, increment += incrementSlope) {
        out[i] = read(tables, dull, ofDull, ofBright, at);
      }
    }
  }

  /** Blends the table that starts at {@code dull} with the next. */
  private static float read(float[] tables, int dull, float ofDull, float ofBright, long phase) {
    int at = dull + (int) (phase >>> (64 - BITS));
    // The next 23 bits are the fraction of a float from 1 to 2, which is quicker than a cast.
    float fraction =
        Float.intBitsToFloat(((int) (phase >>> (41 - BITS)) & 0x7FFFFF) | 0x3F800000) - 1;
    // With the two ends read first, the compiler checks no bounds for what lies between them.
    float brightSecond = tables[at + STRIDE + 1];
    float dullFirst = tables[at];
    float first = Simd.multiplyAdd(tables[at + STRIDE], ofBright, dullFirst * ofDull);
    float second = Simd.multiplyAdd(brightSecond, ofBright, tables[at + 1] * ofDull);
    return Simd.multiplyAdd(fraction, second - first, first);
  }
}
