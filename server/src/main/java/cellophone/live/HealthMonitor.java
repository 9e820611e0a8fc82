package cellophone.live;

import cellophone.api.NumberType;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.engine.Watchdog;
import cellophone.patch.Patch;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that looks after a live piece, twenty times a second, and logs what the stages cannot.
 */
public final class HealthMonitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HealthMonitor.class);

  private static final int ROUNDS_A_REPORT = 5;

  private final Engine engine;
  private final List<Runnable> duties;
  private final Parker parker = new Parker(false);
  private final Thread thread = Threads.create("caretaker", this::run);
  private Set<String> problems = Set.of();
  private Map<Health.Fault, Long> mended = Map.of();
  private long excusedAt;
  private long rounds;
  private volatile boolean closed;

  /** None of the duties may wait. */
  public HealthMonitor(Engine engine, Runnable... duties) {
    this.engine = engine;
    this.duties = Stream.concat(Stream.of(duties), Stream.<Runnable>of(this::sumUp)).toList();
    excusedAt = engine.time();
  }

  public void start() {
    thread.start();
  }

  private void run() {
    for (; !closed; parker.pauseNanos(Watchdog.ROUND_NANOS)) {
      for (Runnable duty : duties) {
        try {
          duty.run();
        } catch (RuntimeException e) {
          LOG.error("a round of checks has failed: {}", e.toString());
        }
      }
    }
  }

  private void sumUp() {
    if (rounds++ % ROUNDS_A_REPORT == 0) {
      listen();
      report();
    }
  }

  private void listen() {
    Patch patch = engine.patch();
    double allowed = patch.automation().silence();
    excusedAt =
        engine.openness() < 1 || !patch.hasLocalOutput() || allowed == 0
            ? engine.time()
            : excusedAt;
    boolean silent =
        engine.time() - Math.max(excusedAt, engine.health().soundedAt())
                > patch.audio().samples(allowed)
            && allowed > 0;
    engine
        .health()
        .problem(
            "silence",
            !silent
                ? null
                : "it is open, but has been "
                    + (engine.isSilenced() ? "muted" : "silent")
                    + " for more than "
                    + NumberType.format(allowed)
                    + " s");
  }

  private synchronized void report() {
    Set<String> now = new LinkedHashSet<>(engine.health().problems());
    now.stream().filter(each -> !problems.contains(each)).forEach(each -> LOG.error("{}", each));
    if (now.isEmpty() && !problems.isEmpty()) {
      LOG.info("all is well again");
    }
    problems = now;
    Map<Health.Fault, Long> counts = engine.health().recoveries();
    counts.keySet().stream()
        .filter(what -> !Objects.equals(counts.get(what), mended.get(what)))
        .forEach(what -> LOG.warn("{}", what));
    mended = counts;
  }

  @Override
  public void close() {
    closed = true;
    parker.wake();
    Threads.join(thread, 2000);
    report();
  }
}
