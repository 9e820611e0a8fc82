package cellophone.dsp;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Many steady sines at once, for a few operations each rather than a few a sample.
 *
 * <p>Each sine is spread over a spectrum as two {@link BinSpreader}, at its frequency and at the
 * negative. The transform is then the sines times the bump's own transform, which is divided out
 * over the middle half. The levels come out as its real part and their slopes as its imaginary
 * part. Pieces do not overlap and each is exact by itself, so this kernel needs no look-ahead and
 * can hand over to {@link OscillatorKernel} on any sample.
 */
public final class InverseFftKernel implements SineKernel {
  private static final int SMALLEST = 8;
  private static final int LARGEST = 12;

  /** Bins at each end for what spills over. */
  private static final int MARGIN = BinSpreader.TAPS / 2;

  /** For each size, what undoes the bump at each distance from the middle. */
  private static final double[][] UNDO =
      IntStream.rangeClosed(SMALLEST, LARGEST)
          .mapToObj(bits -> undo(1 << bits))
          .toArray(double[][]::new);

  private final ComplexFft[] transforms;
  private final BinSpreader bumps;
  private final double[] real = new double[(1 << LARGEST) + 2 * MARGIN + 1];
  private final double[] imaginary = new double[real.length];
  private final double[] spare = new double[real.length];

  InverseFftKernel() {
    transforms =
        IntStream.rangeClosed(SMALLEST, LARGEST)
            .mapToObj(bits -> new ComplexFft(1 << bits, true))
            .toArray(ComplexFft[]::new);
    bumps = new BinSpreader(true);
  }

  /**
   * Frequency 0 lies in the middle of the spectrum, which negates every second sample; that is
   * undone here too.
   */
  private static double[] undo(int points) {
    double[] heights =
        IntStream.range(0, 2 * BinSpreader.TAPS)
            .mapToDouble(u -> BinSpreader.window((u + 0.5) / 4))
            .toArray();
    return IntStream.rangeClosed(0, points / 4)
        .mapToDouble(
            m ->
                (m % 2 == 0 ? 1 : -1)
                    / IntStream.range(0, heights.length)
                        .mapToDouble(
                            u -> heights[u] * ExactMath.sinTurns(0.25 + (u + 0.5) / 4 * m / points))
                        .sum())
        .toArray();
  }

  /** Work for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    SineState sines = new SineState(1);
    sines.increment[0] = 0.01;
    InverseFftKernel kernel = new InverseFftKernel();
    int[] listed = new int[250];
    float[] out = new float[kernel.maxChunkLength()];
    return () -> {
      for (int length = 100; length < out.length; length *= 2) {
        kernel.render(sines, listed, listed.length, 0, length, out);
      }
    };
  }

  @Override
  public int chunkLength(int left) {
    int pieces = (left - 1) / maxChunkLength() + 1;
    return (left - 1) / pieces + 1;
  }

  @Override
  public int maxChunkLength() {
    return 1 << (LARGEST - 1);
  }

  @Override
  public void render(SineState sines, int[] listed, int count, int at, int length, float[] out) {
    int size = Math.max(0, 32 - Integer.numberOfLeadingZeros(2 * length - 1) - SMALLEST);
    int points = 1 << (SMALLEST + size);
    int middle = length / 2;
    Arrays.fill(real, 0, points + 2 * MARGIN + 1, 0);
    Arrays.fill(imaginary, 0, points + 2 * MARGIN + 1, 0);
    spread(sines, listed, count, at + middle, points);
    wrap(real, points);
    wrap(imaginary, points);
    transforms[size].transform(imaginary, real, spare);
    double[] undo = UNDO[size];
    double perPoint = 1.0 / points;
    for (int m = 1; m <= middle; m++) {
      out[middle - m] =
          (float) ((real[points - m] - m * perPoint * imaginary[points - m]) * undo[m]);
    }
    for (int m = 0; m < length - middle; m++) {
      out[middle + m] = (float) ((real[m] + m * perPoint * imaginary[m]) * undo[m]);
    }
  }

  private void spread(SineState sines, int[] listed, int count, int middle, int points) {
    double zero = points / 2.0 + MARGIN - BinSpreader.TAPS_BELOW;
    for (int n = 0; n < count; n++) {
      int i = listed[n];
      double step = sines.increment[i];
      double audible = SineState.antiAliasGain(step);
      if (audible > 0) {
        int phase = SineState.toFixed(sines.phase[i] + step * middle);
        double sin = ScalarSine.of(phase) * audible;
        double cos = ScalarSine.of(phase + ScalarSine.QUARTER) * audible;
        double level = sines.level[i] + sines.levelSlope[i] * middle;
        double slope = sines.levelSlope[i] * points;
        bumps.enqueue(zero + step * points, level * sin + slope * cos, slope * sin - level * cos);
        if (bumps.enqueue(
            zero - step * points, level * sin - slope * cos, slope * sin + level * cos)) {
          bumps.flushTo(real, imaginary);
        }
      }
    }
    bumps.flushTo(real, imaginary);
  }

  /** Brings what spilt past each end in at the other, and drops the margins. */
  private static void wrap(double[] bins, int points) {
    for (int k = 0; k < MARGIN; k++) {
      bins[points + k] += bins[k];
      bins[MARGIN + k] += bins[points + MARGIN + k];
    }
    System.arraycopy(bins, MARGIN, bins, 0, points);
  }
}
