package cellophone.takes;

import cellophone.api.NumberType;
import cellophone.patch.BadPatch;
import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs takes side by side, each within a time limit. One that fails or hangs does not stop the
 * others. Jobs are drawn only a little ahead, so there may be any number of them.
 */
public final class TakePool implements AutoCloseable {
  /** So many jobs for each thread may be done while an earlier one is not. */
  private static final int AHEAD = 32;

  private static final long POLL_MILLIS = 50;

  /** A take that has been given up, and has not ended after so long, is stuck. */
  private static final long STUCK_MILLIS = 1000;

  /** Does one job, on a thread of the pool. */
  @FunctionalInterface
  public interface Work<J, R> {
    /**
     * Returns the result of the take.
     *
     * @throws IOException ends the whole run, since a full disk would fail every take
     */
    R run(J job, RunningTake take) throws BadPatch, IOException;
  }

  /** Is told of each take, on the thread that called {@link #run}. */
  @FunctionalInterface
  public interface Listener<J, R> {
    void ended(J job, Outcome<R> outcome) throws IOException;
  }

  private final Duration limit;
  private final List<Worker> workers = new ArrayList<>();
  private final Queue<Take<?, ?>> waiting = new ConcurrentLinkedQueue<>();
  private volatile boolean stopped;
  private volatile int threadsATake = 1;

  /** The limit is on the time that passes while one take runs, and does not wait for others. */
  public TakePool(int threads, Duration limit) {
    this.limit = limit;
    Supervisor supervisor = new Supervisor();
    for (int i = 0; i < threads; i++) {
      Worker worker = new Worker(supervisor);
      workers.add(worker);
      worker.thread.start();
    }
  }

  /**
   * Does the jobs, and tells the listener of them in their own order. After {@link #stop} it tells
   * of those that had ended, and returns at once. It may be called again for more jobs.
   */
  public <J, R> void run(Iterator<? extends J> jobs, Work<J, R> work, Listener<J, R> listener)
      throws IOException {
    Deque<Take<J, R>> open = new ArrayDeque<>();
    try {
      while (!stopped && open.size() < workers.size() && jobs.hasNext()) {
        open.add(new Take<>(jobs.next(), work));
      }
      threadsATake = workers.size() / Math.max(1, open.size());
      open.forEach(this::submit);
      while (!stopped && (!open.isEmpty() || jobs.hasNext())) {
        while (!stopped && open.size() < AHEAD * workers.size() && jobs.hasNext()) {
          open.add(submit(new Take<>(jobs.next(), work)));
        }
        workers.forEach(Worker::enforceLimit);
        if (!open.isEmpty() && open.element().endsSoon()) {
          open.remove().report(listener);
        }
      }
      for (Take<J, R> take : open) {
        if (!take.outcome.cancel(false)) {
          take.report(listener);
        }
      }
    } finally {
      waiting.clear();
      open.forEach(take -> take.outcome.cancel(false));
    }
  }

  private <J, R> Take<J, R> submit(Take<J, R> take) {
    waiting.add(take);
    workers.forEach(worker -> worker.thread.wake());
    return take;
  }

  /** The threads that each take of the present run may use: 1, unless there are few takes. */
  public int threadsATake() {
    return threadsATake;
  }

  /** For any thread, such as that of Ctrl-C. It lasts. */
  public void stop() {
    stopped = true;
  }

  public boolean isStopped() {
    return stopped;
  }

  @Override
  public void close() {
    workers.forEach(worker -> worker.thread.close());
  }

  private static final class Take<J, R> implements RunningTake {
    final J job;
    final Work<J, R> work;
    final CompletableFuture<Outcome<R>> outcome = new CompletableFuture<>();
    volatile @Nullable IOException unwritten;

    /** Completes once it has ended or is stuck. */
    private final CompletableFuture<Boolean> over = new CompletableFuture<>();

    // Guarded by this.
    private long nanosUsed;
    private OptionalLong runsSince = OptionalLong.empty();

    Take(J job, Work<J, R> work) {
      this.job = job;
      this.work = work;
    }

    void perform() {
      startClock();
      try {
        outcome.complete(new Outcome.Done<>(work.run(job, this)));
      } catch (BadPatch e) {
        fail(Outcome.Cause.REFUSED, e.why());
      } catch (IOException e) {
        unwritten = outcome.isDone() ? null : e;
        fail(Outcome.Cause.FAULT, e.toString());
      } catch (RuntimeException | Error e) {
        fail(Outcome.Cause.FAULT, "it has failed: " + e);
      } finally {
        over.complete(true);
      }
    }

    @Override
    public void checkpoint() {
      if (outcome.isDone()) {
        throw new CancellationException();
      }
    }

    @Override
    public void acquire(Semaphore shared, int permits) {
      stopClock();
      shared.acquireUninterruptibly(permits);
      startClock();
      CompletableFuture<Void> unused = over.thenRun(() -> shared.release(permits));
    }

    private synchronized void startClock() {
      runsSince = OptionalLong.of(System.nanoTime());
    }

    private synchronized void stopClock() {
      nanosUsed = timeUsed().toNanos();
      runsSince = OptionalLong.empty();
    }

    private synchronized Duration timeUsed() {
      long now = System.nanoTime();
      return Duration.ofNanos(nanosUsed + now - runsSince.orElse(now));
    }

    /** Returns whether it has given the take up. */
    boolean giveUpIfOver(Duration limit) {
      if (timeUsed().compareTo(limit) <= 0
          || !fail(
              Outcome.Cause.TOO_LONG,
              "it was given up after %s s"
                  .formatted(NumberType.format(limit.toMillis() / 1000.0)))) {
        return false;
      }
      CompletableFuture<Boolean> unused =
          over.completeOnTimeout(false, STUCK_MILLIS, TimeUnit.MILLISECONDS);
      return true;
    }

    private boolean fail(Outcome.Cause cause, String why) {
      return outcome.complete(new Outcome.Failed<>(cause, why));
    }

    boolean endsSoon() {
      return outcome
          .thenApply(each -> true)
          .completeOnTimeout(false, POLL_MILLIS, TimeUnit.MILLISECONDS)
          .join();
    }

    void report(Listener<J, R> listener) throws IOException {
      IOException failure = unwritten;
      if (failure != null) {
        throw failure;
      }
      listener.ended(job, outcome.join());
    }
  }

  private final class Worker implements ThreadJob {
    final SupervisedThread thread;
    private volatile @Nullable Take<?, ?> current;

    Worker(Supervisor supervisor) {
      thread = supervisor.thread("take", this);
    }

    @Override
    public long step() {
      Take<?, ?> take = waiting.poll();
      if (take == null) {
        return UNTIL_WOKEN;
      }

      current = take;
      take.perform();
      return 0;
    }

    /** The take may be stuck where it reaches no checkpoint, so another thread goes on. */
    void enforceLimit() {
      Take<?, ?> take = current;
      if (take != null && take.giveUpIfOver(limit)) {
        thread.replace();
      }
    }
  }
}
