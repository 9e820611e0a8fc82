package cellophone.engine;

import cellophone.support.ThreadJob;

/**
 * Keeps an idle thread spinning for a moment, since more work often comes sooner than a wake-up.
 */
final class IdleSpin {
  /** About twice what it takes to wake a parked thread. */
  static final long LONGEST_NANOS = 80_000;

  private long until = System.nanoTime();
  private boolean parked;

  /** Called after some work: spins for at least so long from now, up to the longest. */
  void extend(long nanos) {
    long wanted = System.nanoTime() + Math.min(nanos, LONGEST_NANOS);
    until = wanted - until > 0 ? wanted : until;
  }

  /** Whether the last pause was to park the thread. */
  boolean hasParked() {
    return parked;
  }

  /** The result for a {@link ThreadJob#step}. */
  long pause() {
    parked = System.nanoTime() - until >= 0;
    if (parked) {
      return ThreadJob.UNTIL_WOKEN;
    }
    Thread.onSpinWait();
    return 0;
  }
}
