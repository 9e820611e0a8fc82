package cellophone.testing;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Statistics of a row of numbers. */
public final class Series {
  private Series() {}

  /** One number for each of the frames from {@code first} to {@code last}. */
  public static double[] over(
      double[][] frames, int first, int last, ToDoubleFunction<double[]> of) {
    return Arrays.stream(frames, first, last + 1).mapToDouble(of).toArray();
  }

  /** Each value's mean over the frames from {@code first} to {@code last}. */
  public static double[] means(double[][] frames, int first, int last) {
    return IntStream.range(0, frames[0].length)
        .mapToDouble(i -> mean(over(frames, first, last, frame -> frame[i])))
        .toArray();
  }

  public static double sum(double[] values, int first, int last) {
    return Arrays.stream(values, first, last + 1).sum();
  }

  public static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }

  public static double deviation(double[] values) {
    double mean = mean(values);
    return Math.sqrt(
        Arrays.stream(values).map(x -> (x - mean) * (x - mean)).average().orElseThrow());
  }

  public static double correlation(double[] a, double[] b) {
    double products =
        IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).average().orElseThrow();
    return (products - mean(a) * mean(b)) / deviation(a) / deviation(b);
  }

  public static double autocorrelation(double[] values, int lag) {
    return correlation(
        Arrays.copyOf(values, values.length - lag), Arrays.copyOfRange(values, lag, values.length));
  }

  public static <T> long shared(Collection<T> one, Collection<T> other) {
    return one.stream().filter(other::contains).count();
  }
}
