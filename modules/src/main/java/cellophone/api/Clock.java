package cellophone.api;

/**
 * Lets a module run without a frame arriving. A module that has a clock is also called when it
 * starts, after each of its actions, and whenever one of its live parameters changes.
 */
@FunctionalInterface
public interface Clock {
  long NEVER = Long.MAX_VALUE;

  /** Asks for one tick at that sample, in place of any asked for before. */
  void wakeAt(long time);
}
