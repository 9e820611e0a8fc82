package cellophone.live;

import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.support.ThreadJob;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs each problem as it appears. The stages' threads cannot log, since they must not wait. */
final class HealthMonitor implements ThreadJob {
  private static final Logger LOG = LoggerFactory.getLogger(HealthMonitor.class);
  private static final long PERIOD_NANOS = 250_000_000;

  private final Engine engine;
  private Set<String> loggedProblems = Set.of();
  private Map<Health.Fault, Long> loggedRecoveries = Map.of();

  HealthMonitor(Engine engine) {
    this.engine = engine;
  }

  @Override
  public long step() {
    log();
    return PERIOD_NANOS;
  }

  @Override
  public void finish() {
    log();
  }

  private void log() {
    Set<String> problems = new LinkedHashSet<>(engine.health().problems());
    problems.stream()
        .filter(each -> !loggedProblems.contains(each))
        .forEach(each -> LOG.error("{}", each));
    if (problems.isEmpty() && !loggedProblems.isEmpty()) {
      LOG.info("all is well again");
    }
    loggedProblems = problems;
    Map<Health.Fault, Long> recoveries = engine.health().recoveries();
    recoveries.keySet().stream()
        .filter(what -> !Objects.equals(recoveries.get(what), loggedRecoveries.get(what)))
        .forEach(what -> LOG.warn("{}", what));
    loggedRecoveries = recoveries;
  }
}
