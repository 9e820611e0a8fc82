package cellophone.engine;

/** Starts and ends the server's threads. None of them keeps the process alive. */
public final class Threads {
  private Threads() {}

  public static Thread start(String name, Runnable work) {
    Thread thread = create(name, work);
    thread.start();
    return thread;
  }

  public static Thread create(String name, Runnable work) {
    Thread thread = new Thread(work, "cellophone-" + name);
    thread.setDaemon(true);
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
