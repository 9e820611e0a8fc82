package cellophone.bench;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * How long a write on one core takes to be seen on another. A host moves a virtual machine's cores,
 * so this changes from second to second, and the gain from a second thread with it.
 */
final class CoreLatency {
  private static final int PASSES = 50_000;

  private CoreLatency() {}

  /** Two threads pass a count to and fro. With fewer than two cores there is nothing to measure. */
  static double nanos() {
    if (Runtime.getRuntime().availableProcessors() < 2) {
      return Double.NaN;
    }
    AtomicInteger count = new AtomicInteger();
    new Thread(() -> pass(count, 0)).start();
    while (count.get() == 0) {
      Thread.onSpinWait();
    }
    long began = System.nanoTime();
    pass(count, 1);
    return (double) (System.nanoTime() - began) / PASSES;
  }

  private static void pass(AtomicInteger count, int first) {
    for (int turn = first; turn < PASSES; turn += 2) {
      while (count.get() != turn) {
        Thread.onSpinWait();
      }
      count.setRelease(turn + 1);
    }
  }
}
