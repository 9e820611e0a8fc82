package cellophone.cluster;

import cellophone.support.Threads;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread that does a cluster's work, and another for what is slow. */
final class ClusterThreads implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterThreads.class);

  @FunctionalInterface
  interface Work {
    void run() throws IOException;
  }

  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(work -> Threads.createUrgent("cluster", work));
  private final ExecutorService slow =
      Executors.newSingleThreadExecutor(work -> Threads.create("cluster-fetch", work));

  void repeat(Work work, long millis) {
    Future<?> unused =
        thread.scheduleWithFixedDelay(() -> guarded(work), 0, millis, TimeUnit.MILLISECONDS);
  }

  /** Does not wait for it. */
  void post(Work work) {
    try {
      thread.execute(() -> guarded(work));
    } catch (RejectedExecutionException stopping) {
      // Nothing is left to do it for.
    }
  }

  void run(Work work) throws IOException {
    call(
        () -> {
          work.run();
          return true;
        });
  }

  <T> T call(Callable<T> work) throws IOException {
    try {
      return thread.submit(work).get();
    } catch (ExecutionException | RejectedExecutionException | InterruptedException e) {
      throw new IOException("the cluster has stopped: " + e, e);
    }
  }

  /** Does slow work on the other thread, and hands its result back on the cluster's. */
  <T> void offload(Supplier<T> work, Consumer<T> taker) {
    slow.execute(
        () -> {
          T result = work.get();
          post(() -> taker.accept(result));
        });
  }

  private static void guarded(Work work) {
    try {
      work.run();
    } catch (IOException | RuntimeException e) {
      LOG.error("a step of the cluster has failed: {}", e.toString());
    }
  }

  @Override
  public void close() {
    slow.shutdownNow();
    thread.shutdown();
  }
}
