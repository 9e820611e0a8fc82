package cellophone.engine;

import cellophone.support.ThreadJob;

/**
 * Keeps an idle thread spinning for a moment, since more work often comes sooner than a wake-up.
 */
final class IdleSpin {
  private static final int SPINS = 2000;

  private int spins;

  /** The result for a {@link ThreadJob#step} that has just found work, or none. */
  long waitAfter(boolean worked) {
    spins = worked ? 0 : spins;
    if (spins == SPINS) {
      return ThreadJob.UNTIL_WOKEN;
    }
    spins++;
    Thread.onSpinWait();
    return 0;
  }
}
