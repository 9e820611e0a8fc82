package cellophone.engine;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The CPU time that helpers have spent on a stage's work, less that spent in waiting for them. With
 * the audio thread's own, it comes to what the stage would take on one thread. Thread-safe.
 */
final class SharedCpuTime {
  private final AtomicLong nanos = new AtomicLong();

  /** Null until somebody asks for the time, since each reading is a system call. */
  private volatile @Nullable ThreadMXBean threads;

  /** Begins some help or a wait, and returns what to give to the method that ends it. */
  long begin() {
    ThreadMXBean clock = threads;
    return clock == null ? -1 : clock.getCurrentThreadCpuTime();
  }

  void endHelp(long began) {
    if (began >= 0) {
      nanos.addAndGet(begin() - began);
    }
  }

  void endWait(long began) {
    if (began >= 0) {
      nanos.addAndGet(began - begin());
    }
  }

  /** The time since the last call. The first call starts the count. */
  long take() {
    if (threads == null) {
      threads = ManagementFactory.getThreadMXBean();
    }
    return nanos.getAndSet(0);
  }
}
