package cellophone.trials;

import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Measures the percentage of a virtual machine's CPU time that its host gives to others. */
final class CpuStealMonitor implements AutoCloseable {
  private static final int POLLS_A_SECOND = 5;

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
  private final Deque<Ticks> past = new ArrayDeque<>();
  private final SupervisedThread thread = new Supervisor().thread("test-steal", this::poll);

  CpuStealMonitor() {
    thread.start();
  }

  private long poll() {
    past.add(Ticks.now());
    if (past.size() > POLLS_A_SECOND) {
      secondAgo = past.remove();
      double most = Math.max(worst, lately());
      worst = most;
    }
    return 1_000_000_000 / POLLS_A_SECOND;
  }

  double overall() {
    return first.stolenSince();
  }

  /** The percentage in the last second. */
  double lately() {
    return secondAgo.stolenSince();
  }

  /** The percentage in the worst second. */
  double worst() {
    return worst;
  }

  @Override
  public void close() {
    thread.close();
  }
}
