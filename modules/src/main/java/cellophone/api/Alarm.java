package cellophone.api;

/**
 * How a module tells of trouble that it handles itself. Give it constants, so nothing is allocated.
 */
public interface Alarm {
  /** Counts something that went wrong and has been put right. */
  void mended(String what);

  /** Shows as a fault until it is cleared. */
  void raise(String why);

  void clear();
}
