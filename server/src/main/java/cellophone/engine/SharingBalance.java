package cellophone.engine;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Adds up the time that sharing work has saved and lost. On a busy machine a helper often loses its
 * core in the middle of its part, and the block waits for it. Sharing then stops for long enough
 * that trying it again costs little. Thread-safe.
 */
final class SharingBalance {
  /** Savings beyond this are forgotten, so that a machine that turns busy is soon noticed. */
  private static final long MAX_SAVED_NANOS = 10_000_000;

  private static final long MAX_LOST_NANOS = 250_000;

  /** The rest is this many times as long as the loss that caused it. */
  private static final int REST_FACTOR = 30;

  private static final long MAX_REST_NANOS = 2_000_000_000;

  private final AtomicLong saved = new AtomicLong();
  private volatile long restBegan;
  private volatile long restNanos;

  /** Whether to share work at that reading of {@link System#nanoTime}. */
  boolean allows(long now) {
    return restNanos == 0 || now - restBegan >= restNanos;
  }

  /** Counts one shared run, which has saved so many nanoseconds, or lost them if negative. */
  void add(long nanos, long now) {
    long sum = saved.addAndGet(nanos);
    if (sum > MAX_SAVED_NANOS) {
      saved.set(MAX_SAVED_NANOS);
    } else if (sum < -MAX_LOST_NANOS) {
      saved.set(0);
      restBegan = now;
      restNanos = Math.min(MAX_REST_NANOS, -sum * REST_FACTOR);
    }
  }
}
