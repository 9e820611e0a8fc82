package cellophone.engine;

import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.ThreadJob;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Runs the work that modules hand over because it may block or allocate; see {@code
 * Setup.background}. Live, one thread runs it all. Offline, the caller does, at once.
 */
final class BackgroundTasks {
  /** One module's work. {@link #run} only requests it, and so is safe on the audio thread. */
  final class Task implements Runnable {
    private final Runnable work;
    private volatile boolean requested;
    private boolean cancelled;

    private Task(Runnable work) {
      this.work = work;
    }

    @Override
    public void run() {
      if (live) {
        requested = true;
        thread.wake();
      } else {
        work.run();
      }
    }

    private synchronized void runIfRequested() {
      if (requested && !cancelled) {
        requested = false;
        work.run();
      }
    }

    /** Returns once the work is not running, and never will again. */
    synchronized void cancel() {
      cancelled = true;
      tasks.remove(this);
    }
  }

  private final boolean live;
  private final List<Task> tasks = new CopyOnWriteArrayList<>();
  private final SupervisedThread thread;

  BackgroundTasks(boolean live, Supervisor supervisor) {
    this.live = live;
    thread = supervisor.thread("background", this::step);
  }

  /** The thread starts with the first task. */
  Task add(Runnable work) {
    Task task = new Task(work);
    tasks.add(task);
    if (live) {
      thread.start();
    }
    return task;
  }

  private long step() {
    for (Task task : tasks) {
      try {
        task.runIfRequested();
      } catch (RuntimeException | Error e) {
        // Thrown on, it would make the other tasks wait for the thread's back-off.
        thread.report(e);
      }
    }
    return ThreadJob.UNTIL_WOKEN;
  }

  void stop() {
    thread.close();
  }
}
