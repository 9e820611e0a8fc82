package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.support.Parker;
import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.ThreadJob;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Splits the rows of a large grid between the control thread and worker threads. Whichever thread
 * is free claims the next piece, so the work is done even while a worker is down.
 */
final class GridWorkers implements Bands {
  /** A smaller piece takes less time than waking a worker does. */
  private static final int CELLS_A_PIECE = 32_768;

  private static final long STOP_MILLIS = 1;

  private final SupervisedThread[] workers;
  private final AtomicInteger unclaimed = new AtomicInteger();
  private final AtomicInteger unfinished = new AtomicInteger();
  private final Parker caller = new Parker(true);
  private @Nullable Task task;
  private int rows;
  private int pieces;
  private volatile @Nullable Throwable failure;
  private volatile boolean stopped;

  GridWorkers(int threads, Supervisor supervisor) {
    workers =
        IntStream.range(1, threads)
            .mapToObj(band -> supervisor.realTimeThread("worker-" + band, job(band)))
            .toArray(SupervisedThread[]::new);
  }

  void start() {
    Stream.of(workers).forEach(SupervisedThread::start);
  }

  @Override
  public int count() {
    return workers.length + 1;
  }

  @Override
  public void run(int allRows, int width, Task work) {
    // Several pieces for each thread, so that a descheduled thread delays little.
    int wanted =
        (int) Math.min(Math.min(allRows, 16 * count()), (long) allRows * width / CELLS_A_PIECE);
    if (workers.length == 0 || wanted < 2 || stopped) {
      work.run(0, 0, allRows);
      return;
    }
    task = work;
    rows = allRows;
    pieces = wanted;
    unfinished.set(wanted);
    unclaimed.set(wanted);
    for (SupervisedThread worker : workers) {
      worker.wake();
    }
    work(0);
    for (int round = 0; unfinished.get() > 0 && !stopped; ) {
      round = caller.pause(round);
    }
    Throwable failed = failure;
    if (failed != null) {
      failure = null;
      throw new IllegalStateException(failed.toString(), failed);
    }
  }

  private ThreadJob job(int band) {
    IdleSpin idleSpin = new IdleSpin();
    return () -> {
      boolean worked = work(band);
      if (worked) {
        caller.wake();
      }
      return idleSpin.waitAfter(worked);
    };
  }

  /** Runs pieces until none is left, and returns whether it ran any. */
  private boolean work(int band) {
    boolean worked = false;
    for (int left = unclaimed.get(); left > 0; left = unclaimed.get()) {
      if (unclaimed.compareAndSet(left, left - 1)) {
        long piece = (long) pieces - left;
        try {
          requireNonNull(task)
              .run(band, (int) (piece * rows / pieces), (int) ((piece + 1) * rows / pieces));
        } catch (RuntimeException | Error e) {
          failure = e;
        }
        unfinished.decrementAndGet();
        worked = true;
      }
    }
    return worked;
  }

  /** Stops the workers for good if a task has stalled. The control thread then works alone. */
  void abandon() {
    if (unfinished.get() > 0) {
      stop();
    }
  }

  void stop() {
    stopped = true;
    // A worker that is stuck in a task is not waited for.
    for (SupervisedThread worker : workers) {
      worker.close(STOP_MILLIS);
    }
  }
}
