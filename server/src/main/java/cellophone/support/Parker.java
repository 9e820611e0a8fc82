package cellophone.support;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Parks one thread until another wakes it. Waking takes no lock and allocates nothing. */
public final class Parker {
  private static final int SPINS = 2000;

  private final boolean spin;
  private volatile @Nullable Thread waiter;

  /**
   * With {@code spin}, {@link #pause} busy-waits for a while before it parks, which wakes sooner.
   */
  public Parker(boolean spin) {
    this.spin = spin;
  }

  /**
   * Waits a little, or until woken. The caller then checks its condition again.
   *
   * @param round 0 at first, and then what the last call returned
   */
  public int pause(int round) {
    if (spin && round < SPINS) {
      Thread.onSpinWait();
      return round + 1;
    }
    pauseNanos(100_000_000);
    return round;
  }

  /** Waits at most so long. */
  public void pauseNanos(long nanos) {
    if (waiter == null) {
      // A wake-up may have come before there was anyone to wake.
      waiter = Thread.currentThread();
    } else {
      waiter = Thread.currentThread();
      LockSupport.parkNanos(nanos);
    }
  }

  /** The thread has stopped waiting here, so it is no longer to be woken. */
  public void leave() {
    waiter = null;
  }

  public void wake() {
    LockSupport.unpark(waiter);
  }
}
