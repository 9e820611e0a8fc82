package cellophone.live;

import cellophone.api.NumberType;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.patch.Patch;
import cellophone.support.ThreadJob;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices a piece that is silent while open, and logs each problem as it appears. The stages'
 * threads cannot log, since they must not wait.
 */
final class HealthMonitor implements ThreadJob {
  private static final Logger LOG = LoggerFactory.getLogger(HealthMonitor.class);
  private static final long PERIOD_NANOS = 250_000_000;

  private final Engine engine;
  private Set<String> loggedProblems = Set.of();
  private Map<Health.Fault, Long> loggedRecoveries = Map.of();

  /** The last sample at which the piece was allowed to be silent. */
  private long silenceAllowedAt;

  HealthMonitor(Engine engine) {
    this.engine = engine;
    silenceAllowedAt = engine.time();
  }

  @Override
  public long step() {
    checkSilence();
    log();
    return PERIOD_NANOS;
  }

  @Override
  public void finish() {
    log();
  }

  private void checkSilence() {
    Patch patch = engine.patch();
    double limit = patch.automation().silence();
    if (engine.openness() < 1 || !patch.hasLocalOutput() || limit == 0) {
      silenceAllowedAt = engine.time();
    }
    long silentFor = engine.time() - Math.max(silenceAllowedAt, engine.health().soundedAt());
    engine
        .health()
        .problem(
            "silence",
            limit == 0 || silentFor <= patch.audio().samples(limit)
                ? null
                : "it is open, but has been %s for more than %s s"
                    .formatted(engine.isSilenced() ? "muted" : "silent", NumberType.format(limit)));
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
