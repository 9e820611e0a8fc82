package cellophone.dsp;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * Many steady sines at once, for a few operations each rather than a few a sample.
 *
 * <p>Each sine is spread over eight bins of a spectrum with a smooth bump (the "exponential of a
 * semicircle" of Barnett, Magland and af Klinteberg). The inverse transform is then the sines times
 * the bump's own transform, which is divided out over the middle half. A second spectrum carries
 * the slopes of the levels. Pieces do not overlap and each is exact by itself, so this kernel needs
 * no look-ahead and can hand over to {@link Oscillators} on any sample.
 */
public final class InverseFft implements SineKernel {
  private static final int TAPS = 8;
  private static final int FRACTIONS = 512;
  private static final int SMALLEST = 8;
  private static final int LARGEST = 12;
  private static final float[] BUMPS = tabulateBumps();
  private static final Size[] SIZES =
      IntStream.rangeClosed(SMALLEST, LARGEST)
          .mapToObj(bits -> new Size(1 << bits))
          .toArray(Size[]::new);

  /** A transform, with what undoes the bump at each distance from the middle. */
  private static final class Size {
    final int points;
    final FloatFFT_1D plan;
    final float[] undo;

    Size(int points) {
      this.points = points;
      plan = Fourier.plan(points);
      undo = new float[points / 4 + 1];
      double[] bump = IntStream.range(0, 2 * TAPS).mapToDouble(u -> bump((u + 0.5) / 4)).toArray();
      for (int m = 0; m < undo.length; m++) {
        double transform = 0;
        for (int u = 0; u < bump.length; u++) {
          transform += bump[u] * Exact.sin(0.25 + (u + 0.5) / 4 * m / points) / 2;
        }
        undo[m] = (float) (1 / transform);
      }
    }
  }

  // Interleaved complex bins, with TAPS / 2 spare ones at each end for what spills over.
  private final float[] levels = new float[(1 << LARGEST) + 2 * TAPS + 2];
  private final float[] slopes = new float[levels.length];

  InverseFft() {}

  /** Work for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    Sines sines = new Sines(1);
    sines.step[0] = 0.01;
    InverseFft kernel = new InverseFft();
    int[] listed = new int[256];
    float[] out = new float[kernel.longest()];
    return () -> {
      for (int length = 100; length < out.length; length *= 2) {
        kernel.render(sines, listed, listed.length, 0, length, out);
      }
    };
  }

  @Override
  public int piece(int left) {
    int pieces = (left - 1) / longest() + 1;
    return (left - 1) / pieces + 1;
  }

  @Override
  public int longest() {
    return 1 << (LARGEST - 1);
  }

  @Override
  public void render(Sines sines, int[] listed, int count, int at, int length, float[] out) {
    Size size = SIZES[Math.max(0, 32 - Integer.numberOfLeadingZeros(2 * length - 1) - SMALLEST)];
    int middle = length / 2;
    Arrays.fill(levels, 0, size.points + 2 * TAPS + 2, 0);
    Arrays.fill(slopes, 0, size.points + 2 * TAPS + 2, 0);
    for (int n = 0; n < count; n++) {
      spread(sines, listed[n], at + middle, size.points);
    }
    transform(levels, size);
    transform(slopes, size);
    for (int i = 0; i < length; i++) {
      int m = i - middle;
      int sample = TAPS + (m & (size.points - 1));
      out[i] = (levels[sample] + m * slopes[sample]) * size.undo[Math.abs(m)];
    }
  }

  private void spread(Sines sines, int i, int middle, int points) {
    double step = sines.step[i];
    double audible = Sines.audible(step);
    if (audible == 0) {
      return;
    }
    int phase = Sines.fixed(sines.phase[i] + step * middle);
    float real = PlainSine.of(phase);
    float imaginary = PlainSine.of(phase - (1 << 30));
    float level = (float) ((sines.level[i] + sines.slope[i] * middle) * audible);
    float slope = (float) (sines.slope[i] * audible);
    double place = step * points * FRACTIONS;
    int whole = (int) place;
    float between = (float) (place - whole);
    int row = (whole % FRACTIONS) * TAPS;
    int bin = 2 * (whole / FRACTIONS + 1);
    for (int tap = 0; tap < TAPS; tap++) {
      float weight = BUMPS[row + tap] + between * (BUMPS[row + TAPS + tap] - BUMPS[row + tap]);
      float re = weight * real;
      float im = weight * imaginary;
      levels[bin + 2 * tap] += level * re;
      levels[bin + 2 * tap + 1] += level * im;
      slopes[bin + 2 * tap] += slope * re;
      slopes[bin + 2 * tap + 1] += slope * im;
    }
  }

  /** Mirrors the bins that spilt past either end, packs the rest as the plan wants, and inverts. */
  private static void transform(float[] bins, Size size) {
    int top = TAPS + size.points;
    for (int k = 2; k <= TAPS; k += 2) {
      bins[TAPS + k] += bins[TAPS - k];
      bins[TAPS + k + 1] -= bins[TAPS - k + 1];
      bins[top - k] += bins[top + k];
      bins[top - k + 1] -= bins[top + k + 1];
    }
    bins[TAPS] *= 2;
    bins[TAPS + 1] = 2 * bins[top];
    size.plan.realInverse(bins, TAPS, false);
  }

  /** For each fraction of a bin, the weights of the eight bins around it. */
  private static float[] tabulateBumps() {
    float[] table = new float[(FRACTIONS + 1) * TAPS];
    for (int at = 0; at < table.length; at++) {
      int row = at / TAPS;
      table[at] = (float) bump(at % TAPS - (TAPS / 2.0 - 1) - (double) row / FRACTIONS);
    }
    return table;
  }

  private static double bump(double bins) {
    double x = 2 * bins / TAPS;
    return StrictMath.exp(2.3 * TAPS * (Math.sqrt(Math.max(0, 1 - x * x)) - 1));
  }
}
