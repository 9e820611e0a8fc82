package cellophone.engine;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Runs kernels until the JIT has compiled them. Until then, vector code is 100 times slower. */
public final class WarmUp {
  private static final long TIMEOUT_NANOS = 3_000_000_000L;
  private static final int CLEAN_ROUNDS = 20;

  /** Static, since compiled code belongs to the process and not to one engine. */
  private static final Set<String> WARM = ConcurrentHashMap.newKeySet();

  private final Map<String, Supplier<Runnable>> cold = new LinkedHashMap<>();

  WarmUp() {}

  /** Warms up a kernel that belongs to no module. */
  public static void now(String kernel, Supplier<Runnable> exercise) {
    WarmUp one = new WarmUp();
    one.add(kernel, exercise);
    one.run();
  }

  void add(String kernel, Supplier<Runnable> exercise) {
    cold.put(kernel, exercise);
  }

  /** Runs each new kernel until it stops allocating, which shows that its vectors are compiled. */
  void run() {
    // Iterate over a copy, since an exercise may declare modules that add kernels.
    new LinkedHashMap<>(cold)
        .forEach(
            (kernel, maker) -> {
              if (!WARM.contains(kernel)) {
                Runnable exercise = maker.get();
                LongSupplier allocated = allocationMeter();
                long deadline = System.nanoTime() + TIMEOUT_NANOS;
                for (int clean = 0; clean < CLEAN_ROUNDS && System.nanoTime() - deadline < 0; ) {
                  long before = allocated.getAsLong();
                  exercise.run();
                  clean = allocated.getAsLong() == before ? clean + 1 : 0;
                }
                WARM.add(kernel);
              }
            });
    cold.clear();
  }

  private static LongSupplier allocationMeter() {
    return ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
        ? threads::getCurrentThreadAllocatedBytes
        : () -> 0;
  }
}
