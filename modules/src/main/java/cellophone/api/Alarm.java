package cellophone.api;

/**
 * Lets a module report trouble that it handles itself. Pass constant strings, so that the processor
 * allocates nothing.
 */
public interface Alarm {
  /** Counts one error from which the module has already recovered. */
  void mended(String what);

  /**
   * Reports a fault of this module, which shows in {@code /health} until {@link #clear} is called.
   */
  void raise(String why);

  /** Withdraws the fault that {@link #raise} reported, if there is one. */
  void clear();

  /**
   * Counts one thing that was left out or delayed because background work had not finished, as
   * {@code late} in the status.
   */
  default void late() {}
}
