package cellophone.engine;

import cellophone.api.Clock;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the failures of one module. A module that throws is silent for a second, and twice as long
 * each time that it soon throws again. A module that stalls is abandoned together with its thread,
 * and must be rebuilt.
 */
final class FaultRecovery {
  /**
   * Thrown to end a thread that returns from an abandoned module, since another thread has replaced
   * it.
   */
  static final class ThreadReplaced extends Error {
    private static final long serialVersionUID = 1;

    ThreadReplaced() {
      super(null, null, false, false);
    }
  }

  private static final AtomicLongFieldUpdater<FaultRecovery> CALLS =
      AtomicLongFieldUpdater.newUpdater(FaultRecovery.class, "calls");

  private static final long ABANDONED = -1;
  private static final int MAX_BACKOFF_SECONDS = 60;
  private static final int PROBATION_SECONDS = 5;

  private final Health.ModuleAlarm alarm;
  private final int rate;

  /** Only a live engine has a {@link Watchdog}, for which calls are counted. */
  private final boolean watched;

  /** Counts entries and exits, so it is odd while a thread is in the module's code. */
  private volatile long calls;

  private @Nullable Thread caller;
  private long restartAt = Clock.NEVER;
  private long restartedAt;
  private long backoff;
  private boolean faulty;

  FaultRecovery(Health.ModuleAlarm alarm, int rate, boolean watched) {
    this.alarm = alarm;
    this.rate = rate;
    this.watched = watched;
  }

  /**
   * Marks the start of a call into the module: a tick, an action or a reset. Returns the number to
   * give to {@link #leave}. The module must not have been abandoned.
   */
  long enter() {
    if (!watched) {
      return 0;
    }
    // Storing a reference costs the collector a memory fence, and the thread seldom changes.
    if (!Thread.currentThread().equals(caller)) {
      caller = Thread.currentThread();
    }
    long call = calls + 1;
    CALLS.lazySet(this, call);
    return call;
  }

  /**
   * Marks the end of a call. Throws {@link ThreadReplaced} if the module was abandoned meanwhile.
   */
  void leave(long call) {
    if (watched && !CALLS.compareAndSet(this, call, call + 1)) {
      // The watchdog holds this lock until it has replaced the thread, which must not go on before.
      synchronized (this) {
        throw new ThreadReplaced();
      }
    }
  }

  /** The number of the call that is running; 0 for none. */
  long call() {
    long call = calls;
    return call % 2 == 1 ? call : 0;
  }

  /** Abandons the module if it is still in that call, and returns the stuck thread; else null. */
  @Nullable Thread abandon(long call, long now) {
    if (!CALLS.compareAndSet(this, call, ABANDONED)) {
      return null;
    }
    markAbandoned(now);
    return caller;
  }

  void markAbandoned(long now) {
    calls = ABANDONED;
    alarm.failed("it has stalled", now);
  }

  boolean isAbandoned() {
    return calls == ABANDONED;
  }

  /**
   * Switches the module off until its restart. The cause is a {@code Throwable} or a description.
   */
  void fail(Object cause, long now) {
    long longest = (long) MAX_BACKOFF_SECONDS * rate;
    backoff = backoff == 0 || now - restartedAt > longest ? rate : Math.min(longest, 2 * backoff);
    restartAt = now + backoff;
    faulty = true;
    alarm.failed(cause, now);
  }

  /** Whether it has failed, and has not run well for a while since. */
  boolean isFaulty() {
    return faulty;
  }

  boolean isDown() {
    return restartAt != Clock.NEVER || isAbandoned();
  }

  /**
   * Returns true once when the module is due to restart. Its fault is reported until it has run for
   * five seconds without failing.
   */
  boolean takeRestart(long now) {
    if (!faulty || isAbandoned()) {
      return false;
    } else if (restartAt <= now) {
      restartAt = Clock.NEVER;
      restartedAt = now;
      alarm.mended("it failed, and has started again");
      return true;
    } else if (restartAt == Clock.NEVER && now - restartedAt > (long) PROBATION_SECONDS * rate) {
      faulty = false;
      alarm.recovered();
    }
    return false;
  }

  void save(ByteBuffer out) {
    out.putLong(restartAt).putLong(restartedAt).putLong(backoff);
  }

  void load(ByteBuffer in) {
    restartAt = in.getLong();
    restartedAt = in.getLong();
    backoff = in.getLong();
    faulty |= restartAt != Clock.NEVER;
  }
}
