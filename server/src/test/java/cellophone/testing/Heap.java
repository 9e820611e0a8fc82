package cellophone.testing;

import java.lang.management.ManagementFactory;
import java.util.stream.LongStream;

/** What this JVM holds on to. */
public final class Heap {
  private Heap() {}

  public static long liveBytes() {
    // Only every fourth full collection leaves no dead objects behind.
    return LongStream.range(0, 4)
        .map(
            round -> {
              System.gc();
              return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
            })
        .min()
        .orElseThrow();
  }
}
