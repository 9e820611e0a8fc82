package cellophone.engine;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;

/** Work that modules hand over because it may wait or allocate. Offline, it is done on the spot. */
final class Chores {
  /** One module's work. Running it only asks for it to be done. */
  final class Chore implements Runnable {
    private final Runnable work;
    private volatile boolean wanted;
    private boolean cancelled;

    private Chore(Runnable work) {
      this.work = work;
    }

    @Override
    public void run() {
      if (live) {
        wanted = true;
        parking.wake();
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
  private final List<Chore> all = new CopyOnWriteArrayList<>();
  private final Parking parking = new Parking(false);
  private boolean started;
  private volatile boolean stopped;

  Chores(boolean live) {
    this.live = live;
  }

  synchronized Chore add(Runnable work) {
    Chore chore = new Chore(work);
    all.add(chore);
    if (live && !started) {
      started = true;
      Threads.start("chores", this::loop);
    }
    return chore;
  }

  private void loop() {
    while (!stopped) {
      all.forEach(Chore::perform);
      LockSupport.parkNanos(REST_NANOS);
      if (all.stream().noneMatch(chore -> chore.wanted)) {
        parking.pause(0);
      }
    }
  }

  void stop() {
    stopped = true;
    parking.wake();
  }
}
