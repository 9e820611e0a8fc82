package cellophone.dsp;

import java.util.stream.IntStream;

/**
 * Synthesises many steady sines with one inverse FFT, at a few operations a sine instead of a few a
 * sample. No frequency may be negative.
 *
 * <p>{@link BinSpreader} adds each sine to a spectrum, at its frequency and at the negative. The
 * transform is then the sum of the sines times the transform of the spreading window, which is
 * divided out over the middle half. Its real part carries the levels and its imaginary part their
 * slopes. Chunks do not overlap and each is exact by itself, so the kernel needs no look-ahead, and
 * {@link OscillatorKernel} can take over on any sample.
 */
public final class InverseFftKernel implements SineKernel {
  private static final int MIN_BITS = 8;
  private static final int MAX_BITS = BinSpreader.MAX_BITS;

  /** The sines are cut into this many runs, which take turns, to keep neighbours apart. */
  private static final int RUNS = 4;

  /**
   * For each transform size, the factor that divides out the window at each distance from the
   * middle.
   */
  private static final double[][] CORRECTIONS =
      IntStream.rangeClosed(MIN_BITS, MAX_BITS)
          .mapToObj(bits -> correction(1 << bits))
          .toArray(double[][]::new);

  private final ComplexFft[] transforms;
  private final BinSpreader spreader;
  private final double[] real = new double[1 << MAX_BITS];
  private final double[] imaginary = new double[real.length];
  private final double[] scratch = new double[real.length];

  private final int[] batch = new int[BinSpreader.BATCH];

  /** The sine and the cosine of each phase in the batch. */
  private final float[] phasors = new float[2 * BinSpreader.BATCH];

  InverseFftKernel() {
    transforms =
        IntStream.rangeClosed(MIN_BITS, MAX_BITS)
            .mapToObj(bits -> new ComplexFft(1 << bits, true))
            .toArray(ComplexFft[]::new);
    spreader = new BinSpreader(true);
  }

  /**
   * Frequency 0 lies in the middle of the spectrum, which negates every second sample. The factors
   * undo that too.
   */
  private static double[] correction(int points) {
    double[] window =
        IntStream.range(0, 2 * BinSpreader.TAPS)
            .mapToDouble(u -> BinSpreader.window((u + 0.5) / 4))
            .toArray();
    return IntStream.rangeClosed(0, points / 4)
        .mapToDouble(
            m ->
                (m % 2 == 0 ? 1 : -1)
                    / IntStream.range(0, window.length)
                        .mapToDouble(
                            u -> window[u] * ExactMath.sinTurns(0.25 + (u + 0.5) / 4 * m / points))
                        .sum())
        .toArray();
  }

  /** An exercise for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    SineState sines = new SineState(1);
    sines.increment[0] = 0.01;
    InverseFftKernel kernel = new InverseFftKernel();
    int[] indices = new int[250];
    float[] out = new float[kernel.maxChunkLength()];
    return () -> {
      for (int length = 100; length < out.length; length *= 2) {
        kernel.render(sines, indices, indices.length, 0, length, out);
      }
    };
  }

  @Override
  public int chunkLength(int left) {
    int chunks = (left - 1) / maxChunkLength() + 1;
    return (left - 1) / chunks + 1;
  }

  @Override
  public int maxChunkLength() {
    return 1 << (MAX_BITS - 1);
  }

  @Override
  public void render(SineState sines, int[] indices, int count, int at, int length, float[] out) {
    int size = Math.max(0, 32 - Integer.numberOfLeadingZeros(2 * length - 1) - MIN_BITS);
    int points = 1 << (MIN_BITS + size);
    int middle = length / 2;
    spread(sines, indices, count, at + middle, points);
    spreader.drainTo(real, imaginary, points);
    transforms[size].transform(imaginary, real, scratch);
    double[] correction = CORRECTIONS[size];
    double perPoint = 1.0 / points;
    double time = perPoint;
    for (int m = 1; m <= middle; m++, time += perPoint) {
      out[middle - m] = (float) ((real[points - m] - time * imaginary[points - m]) * correction[m]);
    }
    time = 0;
    for (int m = 0; m < length - middle; m++, time += perPoint) {
      out[middle + m] = (float) ((real[m] + time * imaginary[m]) * correction[m]);
    }
  }

  private void spread(SineState sines, int[] indices, int count, int middle, int points) {
    // Neighbours tend to share bins, and one would wait for the other's store.
    int run = (count + RUNS - 1) / RUNS;
    int taken = 0;
    for (int turn = 0; turn < RUNS * run; turn++) {
      int n = (turn & (RUNS - 1)) * run + turn / RUNS;
      if (n < count) {
        int i = indices[n];
        int phase = SineState.toFixed(sines.phase[i] + sines.increment[i] * middle);
        batch[taken] = i;
        phasors[2 * taken] = ScalarSine.argument(phase);
        phasors[2 * taken + 1] = ScalarSine.argument(phase + ScalarSine.QUARTER);
        if (++taken == BinSpreader.BATCH) {
          spreadBatch(sines, taken, middle, points);
          taken = 0;
        }
      }
    }
    spreadBatch(sines, taken, middle, points);
  }

  private void spreadBatch(SineState sines, int count, int middle, int points) {
    ScalarSine.ofAll(phasors, 2 * count);
    for (int n = 0; n < count; n++) {
      int i = batch[n];
      double increment = sines.increment[i];
      double gain = SineState.antiAliasGain(increment);
      double sin = phasors[2 * n] * gain;
      double cos = phasors[2 * n + 1] * gain;
      double level = sines.level[i] + sines.levelSlope[i] * middle;
      double slope = sines.levelSlope[i] * points;
      spreader.set(
          n,
          gain > 0 ? increment * points : 0,
          level * sin + slope * cos,
          slope * sin - level * cos,
          level * sin - slope * cos,
          slope * sin + level * cos);
    }
    spreader.addBatch(count);
  }
}
