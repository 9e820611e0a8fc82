package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.api.Bands;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Shares the rows of a large grid between the control thread and its helpers. */
final class GridWorkers implements Bands {
  /** Less work than this is done sooner than a helper wakes. */
  private static final int CELLS_A_PIECE = 32_768;

  private final Parker[] helpers;
  private final AtomicInteger untaken = new AtomicInteger();
  private final AtomicInteger unfinished = new AtomicInteger();
  private final Parker caller = new Parker(true);
  private @Nullable Task task;
  private int rows;
  private int pieces;
  private volatile @Nullable Throwable failure;
  private volatile boolean stopped;

  GridWorkers(int threads) {
    helpers = Stream.generate(() -> new Parker(true)).limit(threads - 1L).toArray(Parker[]::new);
  }

  void start() {
    for (int i = 0; i < helpers.length; i++) {
      int band = i + 1;
      Threads.startUrgent("worker-" + band, () -> help(band));
    }
  }

  @Override
  public int count() {
    return helpers.length + 1;
  }

  @Override
  public void run(int allRows, int width, Task work) {
    // Several pieces a thread, so that one that is kept from its core holds up little.
    int wanted =
        (int) Math.min(Math.min(allRows, 16 * count()), (long) allRows * width / CELLS_A_PIECE);
    if (helpers.length == 0 || wanted < 2 || stopped) {
      work.run(0, 0, allRows);
      return;
    }
    task = work;
    rows = allRows;
    pieces = wanted;
    unfinished.set(wanted);
    untaken.set(wanted);
    for (Parker helper : helpers) {
      helper.wake();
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

  private void help(int band) {
    for (int round = 0; !stopped; ) {
      if (work(band)) {
        round = 0;
        caller.wake();
      }
      round = helpers[band - 1].pause(round);
    }
  }

  /** Returns whether there was anything to do. */
  private boolean work(int band) {
    boolean worked = false;
    for (int left = untaken.get(); left > 0; left = untaken.get()) {
      if (untaken.compareAndSet(left, left - 1)) {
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

  /**
   * If a task has stalled, the helpers cannot be trusted again, and the caller works alone from now
   * on.
   */
  void abandon() {
    if (unfinished.get() > 0) {
      stop();
    }
  }

  void stop() {
    stopped = true;
    for (Parker helper : helpers) {
      helper.wake();
    }
  }
}
