package cellophone.takes;

import java.util.concurrent.Semaphore;

/** What the work of one take may ask of its {@link TakePool}. */
public interface RunningTake {
  /** To be called often, such as after each block. It throws once the take has been given up. */
  void checkpoint();

  /**
   * Waits for permits, which does not count against the take's time limit. They are released when
   * the take ends, or soon after it has been given up, so that one which is stuck holds up no
   * other.
   */
  void acquire(Semaphore shared, int permits);
}
