package cellophone.engine;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/**
 * Decides, in a render on several threads, whether the control stage is left to its own thread or
 * run by the audio thread. That changes the speed, never the result.
 */
final class ControlHandover {
  /** A stage that takes less than this for a block is not worth waking its thread for. */
  private static final long LIGHT_NANOS = 3_000;

  /** One that takes more is woken for each block, and is waited for. */
  private static final long HEAVY_NANOS = 20_000;

  /** The blocks over which that time is averaged, since generations fall in few of them. */
  private static final int AVERAGED_BLOCKS = 256;

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final SharingBalance balance = new SharingBalance();

  // Only the thread that runs the stage writes these.
  private volatile long nanosABlock;
  private volatile long relievedNanos;
  private long blockBegan;
  private long cpuBefore;

  /** The part of {@link #relievedNanos} that is in the balance. */
  private long counted;

  /**
   * Whether to wake the control thread. For a while after the audio thread has waited for longer
   * than it was spared, it is not.
   *
   * @param behind whether it has used up half of the lookahead
   */
  boolean wakes(boolean behind) {
    return nanosABlock >= (behind ? LIGHT_NANOS : HEAVY_NANOS) && balance.allows(System.nanoTime());
  }

  /** Spinning in proportion to the work leaves the core to the compiler and to other programs. */
  long spinNanos() {
    return 3 * nanosABlock;
  }

  void beginBlock(boolean onControlThread) {
    blockBegan = System.nanoTime();
    cpuBefore = onControlThread ? threads.getCurrentThreadCpuTime() : 0;
  }

  /** What the audio thread is spared is CPU time, since the other may have lost its core. */
  void endBlock(boolean onControlThread) {
    long mean = nanosABlock;
    long nanos = System.nanoTime() - blockBegan;
    if (onControlThread) {
      nanos = threads.getCurrentThreadCpuTime() - cpuBefore;
      long relieved = relievedNanos;
      relievedNanos = relieved + nanos;
    }
    nanosABlock = mean + (nanos - mean) / AVERAGED_BLOCKS;
  }

  /** Called on the audio thread once it has waited for the control thread since that time. */
  void waitedSince(long began) {
    long now = System.nanoTime();
    long relieved = relievedNanos;
    balance.add(relieved - counted - (now - began), now);
    counted = relieved;
  }
}
