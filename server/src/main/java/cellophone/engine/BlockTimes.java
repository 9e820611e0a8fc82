package cellophone.engine;

import org.HdrHistogram.AtomicHistogram;
import org.HdrHistogram.Histogram;

/**
 * The time taken to render each block, over the whole run and over its recent past. The audio
 * thread records, without a lock or an allocation; any thread reads.
 */
final class BlockTimes {
  private static final long MAX_MICROS = 60_000_000;
  private static final int DIGITS = 2;
  private static final double WINDOW_SECONDS = 300;

  private final AtomicHistogram all = new AtomicHistogram(MAX_MICROS, DIGITS);

  /** The window that is being filled and the one before it, in either order. */
  private final AtomicHistogram[] windows = {
    new AtomicHistogram(MAX_MICROS, DIGITS), new AtomicHistogram(MAX_MICROS, DIGITS)
  };

  private int current;
  private double secondsInWindow;

  /** Records the nanoseconds spent on a block that holds so many seconds of sound. */
  void record(long nanos, double blockSeconds) {
    if (secondsInWindow >= WINDOW_SECONDS) {
      secondsInWindow = 0;
      current = 1 - current;
      windows[current].reset();
    }
    secondsInWindow += blockSeconds;
    long micros = Math.max(0, Math.min(MAX_MICROS, nanos / 1000));
    all.recordValue(micros);
    windows[current].recordValue(micros);
  }

  /** In seconds. The quantile is from 0 to 1. */
  double overall(double quantile) {
    return seconds(all, quantile);
  }

  /** The same over the last one to two windows. */
  double recent(double quantile) {
    Histogram both = new Histogram(MAX_MICROS, DIGITS);
    both.add(windows[0]);
    both.add(windows[1]);
    return seconds(both, quantile);
  }

  private static double seconds(Histogram micros, double quantile) {
    return micros.getValueAtPercentile(100 * quantile) / 1e6;
  }
}
