package cellophone.dsp;

import cellophone.simd.Simd;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * A transform of a power of two, with real and imaginary parts in arrays of their own. This is the
 * plain twin of {@link VectorFft}.
 *
 * <p>Butterflies that lie at least eight apart fill vectors as they stand. What is then left are
 * many transforms of eight neighbours. These are dealt into eight rows, which also undoes the
 * reversed order, so that the last three passes fill vectors too.
 */
public final class ComplexFft {
  private static final int ROWS = 8;
  private static final Map<Integer, Plan> PLANS = new ConcurrentHashMap<>();

  /** Butterflies that are {@code half} apart, and the angle of each in a group. */
  static final class Pass {
    final int half;
    final double[] cos;
    final double[] sin;

    /** So many neighbours share an angle. */
    Pass(int half, int alike) {
      this.half = half;
      cos = new double[half];
      sin = new double[half];
      for (int i = 0; i < half; i++) {
        double turns = -0.5 * (i - i % alike) / half;
        cos[i] = ExactMath.sinTurns(turns + 0.25);
        sin[i] = ExactMath.sinTurns(turns);
      }
    }
  }

  private static final class Plan {
    final Pass[] wide;
    final Pass[] narrow;
    final int[] groups;

    Plan(int size) {
      int columns = size / ROWS;
      wide =
          IntStream.iterate(size / 2, half -> half >= ROWS, half -> half / 2)
              .mapToObj(half -> new Pass(half, 1))
              .toArray(Pass[]::new);
      narrow =
          IntStream.of(4, 2, 1)
              .mapToObj(rows -> new Pass(rows * columns, columns))
              .toArray(Pass[]::new);
      groups =
          IntStream.range(0, columns).map(column -> ROWS * reversed(column, columns)).toArray();
    }
  }

  private final int size;
  private final Plan plan;
  private final boolean vector;

  /** Of 16 points or more. The vector kernel is used only if asked for and available. */
  public ComplexFft(int size, boolean vector) {
    this.size = size;
    this.vector = vector && Simd.ON && size >= ROWS * ROWS;
    plan = PLANS.computeIfAbsent(size, Plan::new);
  }

  /** Work for {@link Setup#warmUp}. */
  public static Runnable exercise() {
    ComplexFft fft = new ComplexFft(1024, true);
    double[][] arrays = new double[3][1024];
    return () -> fft.transform(arrays[0], arrays[1], arrays[2]);
  }

  private static int reversed(int index, int count) {
    return Integer.reverse(index) >>> (Integer.numberOfLeadingZeros(count) + 1);
  }

  /**
   * Forward and in place, without scaling. With the two parts swapped, it is the inverse. The spare
   * array is overwritten.
   */
  public void transform(double[] real, double[] imaginary, double[] spare) {
    applyAll(plan.wide, real, imaginary);
    deal(real, spare);
    deal(imaginary, real);
    applyAll(plan.narrow, spare, real);
    gather(real, imaginary);
    gather(spare, real);
  }

  private void deal(double[] from, double[] to) {
    int columns = plan.groups.length;
    for (int column = 0; column < columns; column++) {
      int group = plan.groups[column];
      for (int row = 0; row < ROWS; row++) {
        to[row * columns + column] = from[group + row];
      }
    }
  }

  private void gather(double[] from, double[] to) {
    int columns = plan.groups.length;
    for (int row = 0; row < ROWS; row++) {
      System.arraycopy(from, row * columns, to, reversed(row, ROWS) * columns, columns);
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
