package cellophone.support;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A daemon thread that repeats the step of a {@link ThreadJob} until it is closed. Whatever the job
 * throws, the thread logs the trace once, reports a problem, lets the job clean up, and goes on
 * after a back-off. While nothing fails, it takes no lock and allocates nothing.
 */
public final class SupervisedThread implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SupervisedThread.class);

  /** A failure stays a problem until the thread has run again for this long. */
  private static final long PROBATION_NANOS = 5_000_000_000L;

  /** After this long without a failure, the back-off starts from its shortest again. */
  private static final long BACK_OFF_RESET_NANOS = 60_000_000_000L;

  private static final long CLOSE_MILLIS = 2000;

  enum Priority {
    NORMAL(Thread.NORM_PRIORITY, 100_000_000, 30_000_000_000L),
    REAL_TIME(Thread.MAX_PRIORITY, 1_000_000, 1_000_000_000);

    private final int level;
    private final long firstBackOff;
    private final long longestBackOff;

    Priority(int level, long firstBackOff, long longestBackOff) {
      this.level = level;
      this.firstBackOff = firstBackOff;
      this.longestBackOff = longestBackOff;
    }
  }

  private final String name;
  private final ThreadJob job;
  private final Priority priority;
  private final TimeSource time;
  private final Collection<SupervisedThread> registry;
  private final AtomicReference<@Nullable Runnable> injected = new AtomicReference<>();

  /** The failures whose trace has been logged, by their class and where they were thrown. */
  private final Map<List<?>, Boolean> logged = LruMap.create(64);

  private long backOff;
  private volatile @Nullable Thread thread;
  private volatile @Nullable Throwable failure;
  private volatile long restartAt;
  private volatile boolean woken;
  private volatile boolean closing;

  SupervisedThread(
      String name,
      ThreadJob job,
      Priority priority,
      TimeSource time,
      Collection<SupervisedThread> registry) {
    this.name = name;
    this.job = job;
    this.priority = priority;
    this.time = time;
    this.registry = registry;
  }

  public String name() {
    return name;
  }

  /** Does nothing if it has been started or closed before. */
  public synchronized void start() {
    if (thread == null && !closing) {
      registry.add(this);
      replace();
    }
  }

  /**
   * Gives the job a new thread, since the present one is stuck in a step. If that step ever returns
   * or throws, the old thread ends without a word.
   */
  @SuppressWarnings("ThreadPriorityCheck") // nothing relies on it; it only makes gaps rarer
  public synchronized void replace() {
    if (!closing) {
      Thread next = new Thread(this::run, "cellophone-" + name);
      next.setDaemon(true);
      next.setPriority(priority.level);
      thread = next;
      next.start();
    }
  }

  /** Ends the wait between two steps. It takes no lock and allocates nothing. */
  public void wake() {
    woken = true;
    LockSupport.unpark(thread);
  }

  /** Whether it has been asked to close. A long step looks here, to end early. */
  public boolean isClosing() {
    return closing;
  }

  /** Runs an action on the thread before its next step. Tests use it to make the thread fail. */
  public void inject(Runnable action) {
    injected.set(action);
    wake();
    job.unblock();
  }

  /**
   * Reports what was caught in a callback that does this job's work on a library's thread. It is
   * logged and shown as this thread's own failures are.
   */
  public void report(Throwable thrown) {
    restartAt = time.nanos();
    failure = thrown;
    log(thrown);
  }

  Optional<String> problem() {
    Throwable last = failure;
    return last == null || time.nanos() - restartAt > PROBATION_NANOS
        ? Optional.empty()
        : Optional.of("the thread '" + name + "' has failed, and is started again: " + last);
  }

  private void run() {
    while (!closing && isCurrent()) {
      try {
        woken = false;
        Runnable action = injected.get() == null ? null : injected.getAndSet(null);
        if (action != null) {
          action.run();
        }
        long wait = job.step();
        // The flag is needed because a step that parks may have used up the wake-up's permit.
        if (wait > 0 && !woken && !closing && isCurrent()) {
          park(wait);
        }
      } catch (Throwable thrown) {
        if (isCurrent()) {
          recover(thrown);
        }
      }
    }
    try {
      if (isCurrent()) {
        job.finish();
      }
    } catch (Throwable thrown) {
      log(thrown);
    }
  }

  private boolean isCurrent() {
    return Thread.currentThread().equals(thread);
  }

  /** Allocates nothing outside its own guards, since the heap may still be full. */
  private void recover(Throwable thrown) {
    long now = time.nanos();
    backOff =
        backOff == 0 || now - restartAt > BACK_OFF_RESET_NANOS
            ? priority.firstBackOff
            : Math.min(priority.longestBackOff, 2 * backOff);
    long end = now + backOff;
    restartAt = end;
    failure = thrown;
    try {
      job.cleanUp();
    } catch (Throwable second) {
      log(second);
    }
    log(thrown);
    for (long left = end - time.nanos(); left > 0 && !closing; left = end - time.nanos()) {
      park(left);
    }
  }

  private static void park(long nanos) {
    // A thread that has been interrupted would never wait again.
    boolean unused = Thread.interrupted();
    LockSupport.parkNanos(nanos);
  }

  private void log(Throwable thrown) {
    try {
      List<?> identity =
          List.of(thrown.getClass(), Stream.of(thrown.getStackTrace()).limit(4).toList());
      synchronized (logged) {
        if (!logged.containsKey(identity)) {
          LOG.error("the thread '{}' has failed", name, thrown);
          logged.put(identity, true);
        }
      }
    } catch (Throwable unloggable) {
      // There is no memory even for that. The failure still shows as a problem.
    }
  }

  /** Stops the steps, and waits up to two seconds for the job to finish. */
  @Override
  public void close() {
    close(CLOSE_MILLIS);
  }

  /** The same with another limit in milliseconds; 0 waits for as long as it takes. */
  public void close(long millis) {
    Thread running;
    synchronized (this) {
      closing = true;
      running = thread;
    }
    wake();
    job.unblock();
    try {
      if (running != null && !running.equals(Thread.currentThread())) {
        running.join(millis);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    registry.remove(this);
  }
}
