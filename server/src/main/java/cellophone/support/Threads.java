package cellophone.support;

/** Starts and ends the server's threads. None of them keeps the process alive. */
@SuppressWarnings("ThreadPriorityCheck") // nothing relies on it; it only makes gaps rarer
public final class Threads {
  private Threads() {}

  public static Thread start(String name, Runnable work) {
    Thread thread = create(name, work);
    thread.start();
    return thread;
  }

  /** For one that the sound waits for. The system may or may not let it go first. */
  public static Thread startUrgent(String name, Runnable work) {
    Thread thread = createUrgent(name, work);
    thread.start();
    return thread;
  }

  public static Thread createUrgent(String name, Runnable work) {
    Thread thread = create(name, work);
    thread.setPriority(Thread.MAX_PRIORITY);
    return thread;
  }

  public static Thread create(String name, Runnable work) {
    Thread thread = new Thread(work, "cellophone-" + name);
    thread.setDaemon(true);
    thread.setPriority(Thread.NORM_PRIORITY);
    return thread;
  }

  /** Waits for its end, but no longer than so many milliseconds; 0 is for ever. */
  public static void join(Thread thread, long millis) {
    try {
      thread.join(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
