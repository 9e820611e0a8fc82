package cellophone.live;

import static java.util.stream.Collectors.toSet;

import cellophone.api.Audio;
import cellophone.api.NumberType;
import cellophone.control.FormControls;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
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

  private boolean hasHadOutput;

  HealthMonitor(Engine engine) {
    this.engine = engine;
    hasHadOutput = engine.patch().hasLocalOutput();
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
    hasHadOutput |= patch.hasLocalOutput();
    boolean lacksOutput = !patch.hasOutput() && (hasHadOutput || hasUnusedSound(patch));
    if (engine.openness() < 1
        || FormControls.isSilent(engine)
        || !(patch.hasLocalOutput() || lacksOutput)
        || limit == 0) {
      silenceAllowedAt = engine.time();
    }
    long silentFor = engine.time() - Math.max(silenceAllowedAt, engine.health().soundedAt());
    engine
        .health()
        .problem(
            "silence",
            limit == 0 || silentFor <= patch.audio().samples(limit)
                ? null
                : "it is open, but has been %s for more than %s s%s"
                    .formatted(
                        engine.isSilenced() ? "muted" : "silent",
                        NumberType.format(limit),
                        lacksOutput ? "; the patch has no module of type 'output'" : ""));
  }

  /**
   * Tells a patch that has lost its output from one that is only for lights or MIDI, even after a
   * restart.
   */
  private static boolean hasUnusedSound(Patch patch) {
    Set<String> used =
        patch.modules().values().stream()
            .flatMap(module -> module.inputs().stream())
            .flatMap(input -> input.sources().stream())
            .map(PortRef::module)
            .collect(toSet());
    return patch.modules().values().stream()
        .filter(module -> !module.key().equals(Catalog.MASTER) && !used.contains(module.key()))
        .flatMap(module -> module.outputs().stream())
        .anyMatch(output -> output.shape().kind() == Audio.class);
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
