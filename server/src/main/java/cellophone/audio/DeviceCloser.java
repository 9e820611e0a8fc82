package cellophone.audio;

import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.ThreadJob;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Closes devices on a thread of its own, because closing a frozen one can block for ever. A thread
 * that blocks is replaced. Thread-safe.
 */
final class DeviceCloser implements AutoCloseable {
  private static final long TIMEOUT_MILLIS = 250;

  private final Queue<Runnable> waiting = new ConcurrentLinkedQueue<>();
  private final SupervisedThread thread;

  DeviceCloser(Supervisor supervisor, String name) {
    thread = supervisor.thread(name, this::step);
  }

  void start() {
    thread.start();
  }

  /** Closes the device, and waits a quarter of a second at most for that. */
  void close(SoundCard.Handle device) {
    CountDownLatch closed = new CountDownLatch(1);
    waiting.add(
        () -> {
          device.close();
          closed.countDown();
        });
    thread.wake();
    try {
      if (!closed.await(TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)) {
        thread.replace();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private long step() {
    Runnable next = waiting.poll();
    if (next == null) {
      return ThreadJob.UNTIL_WOKEN;
    }
    next.run();
    return 0;
  }

  @Override
  public void close() {
    thread.close(TIMEOUT_MILLIS);
  }
}
