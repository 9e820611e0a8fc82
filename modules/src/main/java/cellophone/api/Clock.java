package cellophone.api;

/**
 * Lets a module run when no frame arrives. A module that has asked for a clock is also called when
 * it starts, after each of its actions, and whenever one of its live parameters changes.
 */
@FunctionalInterface
public interface Clock {
  /** A time that never comes. Passing it to {@link #wakeAt} cancels the request. */
  long NEVER = Long.MAX_VALUE;

  /**
   * The name of the live number that says how often a module steps by itself; see {@link #STEP}.
   */
  String RATE = "rate";

  /**
   * The name of the trigger that makes a module take one step. While the module's {@link #RATE} is
   * 0, its readers can fire that trigger too, with {@link Setup#stepper}.
   */
  String STEP = "step";

  /** Requests one call of the processor at that sample, replacing any earlier request. */
  void wakeAt(long time);
}
