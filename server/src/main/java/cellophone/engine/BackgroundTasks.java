package cellophone.engine;

import cellophone.support.Parker;
import cellophone.support.Threads;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;

/** Work that modules hand over because it may wait or allocate. Offline, it is done on the spot. */
final class BackgroundTasks {
  /** One module's work. Running it only asks for it to be done. */
  final class Task implements Runnable {
    private final Runnable work;
    private volatile boolean wanted;
    private boolean cancelled;

    private Task(Runnable work) {
      this.work = work;
    }

    @Override
    public void run() {
      if (live) {
        wanted = true;
        parker.wake();
      } else {
        work.run();
      }
    }

    private synchronized void perform() {
      if (wanted && !cancelled) {
        wanted = false;
        work.run();
      }
    }

    /** Returns once it is not running, and never will again. */
    synchronized void cancel() {
      cancelled = true;
      all.remove(this);
    }
  }

  /** Work that keeps failing is not tried flat out. */
  private static final long REST_NANOS = 5_000_000;

  private final boolean live;
  private final List<Task> all = new CopyOnWriteArrayList<>();
  private final Parker parker = new Parker(false);
  private boolean started;
  private volatile boolean stopped;

  BackgroundTasks(boolean live) {
    this.live = live;
  }

  synchronized Task add(Runnable work) {
    Task task = new Task(work);
    all.add(task);
    if (live && !started) {
      started = true;
      Threads.start("chores", this::loop);
    }
    return task;
  }

  private void loop() {
    while (!stopped) {
      all.forEach(Task::perform);
      LockSupport.parkNanos(REST_NANOS);
      if (all.stream().noneMatch(task -> task.wanted)) {
        parker.pause(0);
      }
    }
  }

  void stop() {
    stopped = true;
    parker.wake();
  }
}
