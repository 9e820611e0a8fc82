package cellophone.support;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.Executor;

/**
 * Runs tasks one at a time on a supervised thread, in the order in which they come due. A task that
 * throws is not run again, and the others follow after the thread's back-off. Thread-safe.
 */
public final class TaskQueue implements Executor, AutoCloseable {
  private record Entry(long due, long serial, Runnable task) {}

  private final long epoch = System.nanoTime();
  private final SupervisedThread thread;
  private final PriorityQueue<Entry> waiting =
      new PriorityQueue<>(Comparator.comparingLong(Entry::due).thenComparingLong(Entry::serial));
  private long serial;

  /** The thread starts with the first task. */
  public TaskQueue(Supervisor supervisor, String name) {
    thread = supervisor.thread(name, this::step);
  }

  @Override
  public void execute(Runnable task) {
    schedule(0, task);
  }

  /** Runs the task so many nanoseconds from now. Once the queue is closed, it is dropped. */
  public void schedule(long nanos, Runnable task) {
    synchronized (waiting) {
      if (thread.isClosing()) {
        return;
      }
      waiting.add(new Entry(now() + Math.max(0, nanos), serial++, task));
    }
    thread.start();
    thread.wake();
  }

  /** The number of tasks that have not begun. */
  public int size() {
    synchronized (waiting) {
      return waiting.size();
    }
  }

  private long now() {
    return System.nanoTime() - epoch;
  }

  private long step() {
    Entry first;
    synchronized (waiting) {
      first = waiting.peek();
      long wait = first == null ? ThreadJob.UNTIL_WOKEN : first.due - now();
      if (first == null || wait > 0) {
        return wait;
      }
      waiting.remove();
    }
    first.task.run();
    return 0;
  }

  /** Drops the tasks that have not begun, and waits up to two seconds for one that has. */
  @Override
  public void close() {
    thread.close();
    synchronized (waiting) {
      waiting.clear();
    }
  }
}
