package cellophone.dsp;

import cellophone.simd.Simd;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * A complex FFT whose size is a power of two, with real and imaginary parts in separate arrays.
 * {@link VectorFft} is the vector version of the butterflies.
 *
 * <p>Butterflies whose inputs are at least eight apart fill whole vectors. The remaining work is
 * many 8-point transforms. These are transposed into eight rows, which also undoes the bit-reversed
 * order, so that the last three passes fill whole vectors too.
 */
public final class ComplexFft {
  private static final int ROWS = 8;
  private static final Map<Integer, Plan> PLANS = new ConcurrentHashMap<>();

  /** One pass: butterflies whose inputs are {@code half} apart, and their twiddle factors. */
  static final class Pass {
    final int half;
    final double[] cos;
    final double[] sin;

    /** Each run of {@code sharingAngle} butterflies has the same twiddle factor. */
    Pass(int half, int sharingAngle) {
      this.half = half;
      cos = new double[half];
      sin = new double[half];
      for (int i = 0; i < half; i++) {
        double turns = -0.5 * (i - i % sharingAngle) / half;
        cos[i] = ExactMath.sinTurns(turns + 0.25);
        sin[i] = ExactMath.sinTurns(turns);
      }
    }
  }

  private static final class Plan {
    final Pass[] widePasses;
    final Pass[] narrowPasses;
    final int[] groups;

    Plan(int size) {
      int columns = size / ROWS;
      widePasses =
          IntStream.iterate(size / 2, half -> half >= ROWS, half -> half / 2)
              .mapToObj(half -> new Pass(half, 1))
              .toArray(Pass[]::new);
      narrowPasses =
          IntStream.of(4, 2, 1)
              .mapToObj(rows -> new Pass(rows * columns, columns))
              .toArray(Pass[]::new);
      groups =
          IntStream.range(0, columns).map(column -> ROWS * bitReversed(column, columns)).toArray();
    }
  }

  private final int size;
  private final Plan plan;
  private final boolean vector;

  /** The size must be at least 16. Vectors are used only if requested and available. */
  public ComplexFft(int size, boolean vector) {
    this.size = size;
    this.vector = vector && Simd.ON && size >= ROWS * ROWS;
    plan = PLANS.computeIfAbsent(size, Plan::new);
  }

  /** An exercise for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    ComplexFft fft = new ComplexFft(1024, true);
    double[][] arrays = new double[3][1024];
    return () -> fft.transform(arrays[0], arrays[1], arrays[2]);
  }

  private static int bitReversed(int index, int count) {
    return Integer.reverse(index) >>> (Integer.numberOfLeadingZeros(count) + 1);
  }

  /**
   * The forward transform, in place and unscaled. Swapping the two parts gives the inverse. {@code
   * scratch} is overwritten.
   */
  public void transform(double[] real, double[] imaginary, double[] scratch) {
    applyAll(plan.widePasses, real, imaginary);
    transpose(real, scratch);
    transpose(imaginary, real);
    applyAll(plan.narrowPasses, scratch, real);
    reorderRows(real, imaginary);
    reorderRows(scratch, real);
  }

  private void transpose(double[] from, double[] to) {
    int columns = plan.groups.length;
    for (int column = 0; column < columns; column++) {
      int group = plan.groups[column];
      for (int row = 0; row < ROWS; row++) {
        to[row * columns + column] = from[group + row];
      }
    }
  }

  private void reorderRows(double[] from, double[] to) {
    int columns = plan.groups.length;
    for (int row = 0; row < ROWS; row++) {
      System.arraycopy(from, row * columns, to, bitReversed(row, ROWS) * columns, columns);
    }
  }

  private void applyAll(Pass[] passes, double[] real, double[] imaginary) {
    int done = 0;
    for (; vector && done + 1 < passes.length; done += 2) {
      VectorFft.twoPassLoop(real, imaginary, size, passes[done], passes[done + 1]);
    }
    for (; done < passes.length; done++) {
      apply(passes[done], real, imaginary);
    }
  }

  private void apply(Pass pass, double[] real, double[] imaginary) {
    if (vector) {
      VectorFft.butterflyLoop(real, imaginary, size, pass.half, pass.cos, pass.sin);
      return;
    }
    for (int group = 0; group < size; group += 2 * pass.half) {
      for (int i = 0; i < pass.half; i++) {
        int a = group + i;
        int b = a + pass.half;
        double x = real[a] - real[b];
        double y = imaginary[a] - imaginary[b];
        real[a] += real[b];
        imaginary[a] += imaginary[b];
        real[b] = x * pass.cos[i] - y * pass.sin[i];
        imaginary[b] = x * pass.sin[i] + y * pass.cos[i];
      }
    }
  }
}
