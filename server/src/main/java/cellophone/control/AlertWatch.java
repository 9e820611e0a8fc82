package cellophone.control;

import static java.util.stream.Collectors.toSet;

import cellophone.api.Audio;
import cellophone.api.NumberType;
import cellophone.engine.Engine;
import cellophone.measures.Reading;
import cellophone.patch.Alerts;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Compares each reading of an engine's sound with the patch's {@link Alerts}, and keeps the
 * problems {@code silence}, {@code louder} and {@code unchanged} in its health. It goes by the
 * readings' time, so it serves an offline engine too.
 */
public final class AlertWatch implements Consumer<Reading> {
  /** A loud moment stays a problem for so long, so that it is seen and the alert does not flap. */
  private static final double LOUD_HOLD_SECONDS = 60;

  private final Engine engine;
  private @Nullable Patch known;
  private boolean hasHadOutput;
  private boolean lacksOutput;
  private boolean shouldSound;

  /** The last time at which the piece was allowed to be silent. */
  private double silenceAllowedAt;

  private double unmeantSilence;

  private double loudAt = Double.NEGATIVE_INFINITY;

  /** The limit that was passed then. */
  private double passed;

  public AlertWatch(Engine engine) {
    this.engine = engine;
    follow(engine.patch());
  }

  @Override
  public void accept(Reading reading) {
    Patch patch = engine.patch();
    follow(patch);
    Alerts alerts = patch.automation().alerts();
    engine.health().reading(reading);
    engine.health().problem("silence", silence(reading, alerts.silence()));
    engine.health().problem("louder", louder(reading, alerts.louder()));
    engine.health().problem("unchanged", unchanged(reading, alerts.unchanged()));
  }

  /** For how many seconds, at the last reading, it had been silent although it should sound. */
  public double unmeantSilence() {
    return unmeantSilence;
  }

  @SuppressWarnings("ReferenceEquality") // comparing two patches in full is slow
  private void follow(Patch patch) {
    if (patch != known) {
      known = patch;
      hasHadOutput |= patch.hasLocalOutput();
      lacksOutput = !patch.hasOutput() && (hasHadOutput || hasUnusedSound(patch));
      shouldSound = patch.hasLocalOutput() || lacksOutput;
    }
  }

  private @Nullable String silence(Reading reading, double limit) {
    if (engine.openness() < 1 || FormControls.isSilent(engine) || !shouldSound || limit == 0) {
      silenceAllowedAt = reading.time();
    }
    unmeantSilence = Math.min(reading.silentFor(), reading.time() - silenceAllowedAt);
    return unmeantSilence <= limit
        ? null
        : "it is open, but has been %s for more than %s s%s"
            .formatted(
                engine.isSilenced() ? "muted" : "silent",
                NumberType.format(limit),
                lacksOutput ? "; the patch has no module of type 'output'" : "");
  }

  private @Nullable String louder(Reading reading, @Nullable Double limit) {
    if (limit != null && reading.loudness() > limit) {
      loudAt = reading.time();
      passed = limit;
    }
    return limit == null || limit > passed || reading.time() - loudAt > LOUD_HOLD_SECONDS
        ? null
        : "it has been louder than %s LUFS within the last minute"
            .formatted(NumberType.format(limit));
  }

  private static @Nullable String unchanged(Reading reading, double limit) {
    return limit == 0 || reading.unchangedFor() <= limit
        ? null
        : "its sound has not changed for more than %s s".formatted(NumberType.format(limit));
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
}
