package cellophone.support;

/** The work of one {@link SupervisedThread}, written as a step that the thread repeats. */
@FunctionalInterface
public interface ThreadJob {
  /** As the result of {@link #step}: there is nothing to do until the thread is woken. */
  long UNTIL_WOKEN = Long.MAX_VALUE;

  /**
   * Does one round of work. The next step may come sooner than this one asks.
   *
   * @return the nanoseconds to wait before the next step; 0 or less for none
   */
  long step() throws Exception;

  /**
   * Runs on the thread after it has thrown, before the back-off. It releases whatever a half-done
   * step may have left, so that the next step can start afresh.
   */
  default void cleanUp() throws Exception {}

  /** Runs on the thread once it has been closed, as the last thing that it does. */
  default void finish() throws Exception {}

  /**
   * Called from any thread to end a step that blocks, in a selector for instance. If no step is
   * blocking, the next one must not block either.
   */
  default void unblock() {}
}
