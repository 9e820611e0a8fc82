package cellophone.engine;

import cellophone.api.Clock;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The failures of one module. One that throws is silent for a second, and for twice as long each
 * time that it soon throws again. One that stalls is lost: its thread is left to it, and it must be
 * built anew.
 */
final class FaultRecovery {
  /** Ends a thread that comes back from a module after another has taken its place. */
  static final class ThreadReplaced extends Error {
    private static final long serialVersionUID = 1;

    ThreadReplaced() {
      super(null, null, false, false);
    }
  }

  private static final long ABANDONED = -1;
  private static final int LONGEST_WAIT_SECONDS = 60;
  private static final int PROBATION_SECONDS = 5;

  private final Health.ModuleAlarm alarm;
  private final int rate;

  /** Odd while a thread is within the module. */
  private final AtomicLong calls = new AtomicLong();

  private @Nullable Thread caller;
  private long restartAt = Clock.NEVER;
  private long restartedAt;
  private long wait;
  private boolean faulty;

  FaultRecovery(Health.ModuleAlarm alarm, int rate) {
    this.alarm = alarm;
    this.rate = rate;
  }

  /** Returns what {@link #leave} needs. */
  long enter() {
    caller = Thread.currentThread();
    long call = calls.getPlain() + 1;
    calls.setRelease(call);
    return call;
  }

  void leave(long call) {
    if (!calls.compareAndSet(call, call + 1)) {
      throw new ThreadReplaced();
    }
  }

  /** The call that a thread is in; 0 for none. */
  long call() {
    long call = calls.get();
    return call % 2 == 1 ? call : 0;
  }

  /**
   * Gives the module up if it is still in that call, and returns the thread that is stuck there.
   */
  @Nullable Thread abandon(long call, long now) {
    if (!calls.compareAndSet(call, ABANDONED)) {
      return null;
    }
    markAbandoned(now);
    return caller;
  }

  void markAbandoned(long now) {
    calls.set(ABANDONED);
    alarm.failed("it has stalled", now);
  }

  boolean isAbandoned() {
    return calls.get() == ABANDONED;
  }

  /** The cause is what was thrown, or words. */
  void fail(Object cause, long now) {
    long longest = (long) LONGEST_WAIT_SECONDS * rate;
    wait = wait == 0 || now - restartedAt > longest ? rate : Math.min(longest, 2 * wait);
    restartAt = now + wait;
    faulty = true;
    alarm.failed(cause, now);
  }

  boolean isDown() {
    return restartAt != Clock.NEVER || isAbandoned();
  }

  /**
   * Returns whether the module is to start over now. Its fault stands until it has run well for a
   * while.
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
    out.putLong(restartAt).putLong(restartedAt).putLong(wait);
  }

  void load(ByteBuffer in) {
    restartAt = in.getLong();
    restartedAt = in.getLong();
    wait = in.getLong();
    faulty |= restartAt != Clock.NEVER;
  }
}
