package cellophone.schedule;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.NumberType;
import cellophone.patch.MessageSpec;
import cellophone.patch.Schedule;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends the schedule's cues as they come due, and catches up after a start or a jump of the clock.
 */
final class CueRunner {
  /** After a longer gap than this, the cues that were missed are not sent one by one. */
  private static final Duration MAX_GAP = Duration.ofMinutes(1);

  /** A clock that is set back by less than this repeats no cue. */
  private static final Duration MAX_CORRECTION = Duration.ofHours(3);

  private static final Duration LOOK_BACK = Duration.ofDays(8);

  private final Supplier<Schedule> schedule;
  private final Consumer<MessageSpec> sender;
  private Instant sentUpTo;

  CueRunner(Supplier<Schedule> schedule, Consumer<MessageSpec> sender, @Nullable Instant now) {
    this.schedule = schedule;
    this.sender = sender;
    sentUpTo = requireNonNullElse(now, Instant.MIN);
  }

  /** The time of saving is null for a fresh start. */
  void begin(@Nullable Instant savedAt, Instant now) {
    catchUp(
        savedAt == null || savedAt.isAfter(now.plus(MAX_CORRECTION)) ? Instant.MIN : savedAt, now);
  }

  void sendDue(Instant now) {
    if (now.isAfter(sentUpTo.plus(MAX_GAP))) {
      catchUp(sentUpTo, now);
    } else if (now.isBefore(sentUpTo.minus(MAX_CORRECTION))) {
      catchUp(Instant.MIN, now);
    } else if (now.isAfter(sentUpTo)) {
      schedule.get().cues(sentUpTo, now).forEach(due -> sender.accept(due.message()));
    } else {
      return;
    }
    sentUpTo = now;
  }

  /** Another machine has sent the cues up to then. */
  void skipTo(Instant then) {
    sentUpTo = then;
  }

  /** Recalls the scene that was cued last, over what is left of its morph. */
  private void catchUp(Instant after, Instant now) {
    schedule.get().cues(Collections.max(List.of(after, now.minus(LOOK_BACK))), now).stream()
        .filter(
            due ->
                due.message().address().equals(MessageSpec.SCENE)
                    && !due.message().arguments().isEmpty())
        .reduce((earlier, later) -> later)
        .ifPresent(
            due -> {
              double left =
                  Math.max(
                      0,
                      due.message().morphSeconds() - Duration.between(due.at(), now).toSeconds());
              sender.accept(
                  new MessageSpec(
                      MessageSpec.SCENE,
                      List.of(due.message().arguments().get(0), NumberType.format(left))));
            });
  }
}
