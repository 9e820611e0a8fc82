package cellophone.cluster;

import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.TaskQueue;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The cluster thread, which owns the cluster's state and runs tasks from other threads between the
 * steps of its job; and a second thread for work that is slow.
 */
final class ClusterThreads implements AutoCloseable {
  /** Work for the cluster thread. */
  @FunctionalInterface
  interface Task {
    void run() throws IOException;
  }

  /** Signals its end without allocating, so that the callback runs even if the heap was full. */
  private final class SlowWork<T> implements Runnable {
    private final Supplier<Optional<T>> work;
    private final Consumer<Optional<T>> callback;
    private volatile Optional<T> result = Optional.empty();
    private volatile boolean done;

    SlowWork(Supplier<Optional<T>> work, Consumer<Optional<T>> callback) {
      this.work = work;
      this.callback = callback;
    }

    @Override
    public void run() {
      try {
        result = work.get();
      } finally {
        done = true;
        wake();
      }
    }

    void callBack() {
      callback.accept(result);
    }
  }

  /** A flood of messages must not starve the job. */
  private static final int MAX_TASKS_A_STEP = 256;

  private final Queue<Task> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<SlowWork<?>> offloaded = new ArrayDeque<>();
  private final SupervisedThread thread;
  private final TaskQueue slow;

  ClusterThreads(Supervisor supervisor, ThreadJob job) {
    slow = new TaskQueue(supervisor, "cluster-fetch");
    thread =
        supervisor.realTimeThread(
            "cluster",
            new ThreadJob() {
              @Override
              public long step() throws Exception {
                runTasks();
                long wait = job.step();
                return tasks.isEmpty() ? wait : 0;
              }

              @Override
              public void cleanUp() throws Exception {
                job.cleanUp();
              }
            });
  }

  void start() {
    thread.start();
    // Start the slow thread now: one cannot be made once the memory has run out.
    slow.execute(() -> {});
  }

  private void runTasks() throws IOException {
    for (int i = 0; i < MAX_TASKS_A_STEP && !tasks.isEmpty(); i++) {
      tasks.remove().run();
    }
    while (!offloaded.isEmpty() && offloaded.element().done) {
      offloaded.remove().callBack();
    }
  }

  /** Has the job take a step soon. */
  void wake() {
    thread.wake();
  }

  /** Reports what a callback has thrown on one of JGroups' threads. */
  void report(Throwable thrown) {
    thread.report(thrown);
  }

  /** Queues a task, and does not wait for it. */
  void post(Task task) {
    tasks.add(task);
    wake();
  }

  /** Queues a task, and waits for it. */
  void run(Runnable task) throws IOException {
    call(
        () -> {
          task.run();
          return true;
        });
  }

  /** Queues a task, and waits for its result. */
  <T> T call(Supplier<T> task) throws IOException {
    CompletableFuture<T> result = new CompletableFuture<>();
    post(
        () -> {
          try {
            result.complete(task.get());
          } catch (RuntimeException | Error e) {
            result.completeExceptionally(e);
            throw e;
          }
        });
    while (!thread.isClosing()) {
      try {
        return result.get(100, TimeUnit.MILLISECONDS);
      } catch (TimeoutException stillQueued) {
        // The loop ends if the thread closes before it reaches the task.
      } catch (ExecutionException | InterruptedException e) {
        throw new IOException("the cluster has failed: " + e, e);
      }
    }
    throw new IOException("the cluster has stopped");
  }

  /**
   * Runs work on the slow thread, and then the callback on the cluster thread. The result is empty
   * if the work has thrown. Only the cluster thread calls this.
   */
  <T> void offload(Supplier<Optional<T>> work, Consumer<Optional<T>> callback) {
    SlowWork<T> next = new SlowWork<>(work, callback);
    slow.execute(next);
    offloaded.add(next);
  }

  @Override
  public void close() {
    thread.close();
    slow.close();
  }
}
