package cellophone.trials;

import cellophone.support.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The per cent of a virtual machine's time that its host gives to others. */
final class CpuStealMonitor implements AutoCloseable {
  private static final int LOOKS_A_SECOND = 5;

  private record Ticks(long all, long stolen) {
    static Ticks now() {
      try {
        long[] kinds =
            Stream.of(Files.readAllLines(Path.of("/proc/stat")).get(0).split(" +", -1))
                .skip(1)
                .limit(8)
                .mapToLong(Long::parseLong)
                .toArray();
        return new Ticks(LongStream.of(kinds).sum(), kinds[7]);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    double stolenSince() {
      Ticks now = now();
      return 100.0 * (now.stolen - stolen) / Math.max(1, now.all - all);
    }
  }

  private final Ticks first = Ticks.now();
  private volatile Ticks secondAgo = first;
  private volatile double worst;
  private volatile boolean closed;

  CpuStealMonitor() {
    Threads.start("test-steal", this::watch);
  }

  private void watch() {
    Deque<Ticks> past = new ArrayDeque<>();
    while (!closed) {
      past.add(Ticks.now());
      if (past.size() > LOOKS_A_SECOND) {
        secondAgo = past.remove();
        double most = Math.max(worst, lately());
        worst = most;
      }
      LockSupport.parkNanos(1_000_000_000 / LOOKS_A_SECOND);
    }
  }

  double overall() {
    return first.stolenSince();
  }

  /** In the last second. */
  double lately() {
    return secondAgo.stolenSince();
  }

  /** In any one second. */
  double worst() {
    return worst;
  }

  @Override
  public void close() {
    closed = true;
  }
}
