package cellophone.live;

import cellophone.support.ThreadJob;
import org.jspecify.annotations.Nullable;

/**
 * Makes timed waits on Windows exact to a millisecond, where they are otherwise rounded up to about
 * 15. The JVM asks for that only while some thread is in a sleep that is no multiple of 10 ms, and
 * never for {@code parkNanos}. So this job does nothing but sleep.
 */
final class FineTimer implements ThreadJob {
  static final boolean IS_NEEDED = System.getProperty("os.name", "").startsWith("Windows");

  private static final long SLEEP_MILLIS = 3_600_001;

  private volatile @Nullable Thread sleeper;
  private volatile boolean unblocked;

  @Override
  public long step() {
    sleeper = Thread.currentThread();
    try {
      Thread.sleep(unblocked ? 0 : SLEEP_MILLIS);
    } catch (InterruptedException e) {
      // That is how the sleep is ended.
    }
    unblocked = false;
    return 0;
  }

  @Override
  public void unblock() {
    unblocked = true;
    Thread thread = sleeper;
    if (thread != null) {
      thread.interrupt();
    }
  }
}
