package cellophone.schedule;

import cellophone.builtin.Calendar;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.support.Instants;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes the messages that tell the patch's {@link Calendar}s the date. Each covers the next hours,
 * and another follows only when those run out or the clocks part, so a journal grows by a few lines
 * a day.
 */
final class CalendarSync {
  /** The sound card's clock may leave the wall clock by so many seconds. */
  private static final double MAX_DRIFT_SECONDS = 1;

  /** A message covers at least so long, unless there are very many openings. */
  private static final Duration COVERED = Duration.ofHours(6);

  /** The next message is sent so long before the last runs out. */
  private static final Duration MARGIN = Duration.ofMinutes(1);

  /** A message that is overdue by so much is lost, as when a cluster's members change. */
  private static final double OVERDUE_SECONDS = 2;

  /** A Monday, for a render whose calendars have no dates. */
  private static final LocalDate DEFAULT_START = LocalDate.of(2001, 1, 1);

  private record Told(long sample, Instant at, Instant renewal) {}

  private final Engine engine;
  private final Controller controller;
  private @Nullable Patch patch;
  private List<ModulePlan> calendars = List.of();
  private @Nullable Told told;

  /** The date at sample 0, for a piece that is given none. */
  private @Nullable Instant start;

  CalendarSync(Engine engine, Controller controller) {
    this.engine = engine;
    this.controller = controller;
  }

  /** Another machine tells them. Should this one take over, it begins by doing so again. */
  void standBy() {
    told = null;
  }

  /**
   * The messages that are due at that sample, which are usually none.
   *
   * @param date null to begin on the show's first day
   */
  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  List<Message> due(long sample, @Nullable Instant date) {
    Patch newest = controller.addresses().patch();
    if (newest != patch) {
      patch = newest;
      told = null;
      calendars =
          newest.modules().values().stream()
              .filter(each -> each.type() instanceof Calendar)
              .toList();
    }
    if (calendars.isEmpty()) {
      return List.of();
    }
    Instant now = date != null ? date : newest.audio().after(start(newest), sample);
    return told != null && holds(told, sample, now) ? List.of() : tell(newest, sample, now);
  }

  private Instant start(Patch newest) {
    if (start == null) {
      start =
          Season.firstDay(newest)
              .orElse(DEFAULT_START)
              .atStartOfDay(newest.automation().schedule().zone())
              .toInstant();
    }
    return start;
  }

  private boolean holds(Told last, long sample, Instant now) {
    AudioSettings audio = engine.patch().audio();
    double played = (double) (sample - last.sample) / audio.rate();
    long overdue =
        last.sample
            + audio.lookahead()
            + engine.patch().cluster().commandDelay(audio)
            + audio.samples(OVERDUE_SECONDS);
    return Math.abs(Instants.secondsBetween(last.at, now) - played) <= MAX_DRIFT_SECONDS
        && now.isBefore(last.renewal)
        && (!engine.isLive() || sample < overdue || hasArrived(last));
  }

  private boolean hasArrived(Told last) {
    return calendars.stream()
        .noneMatch(
            each ->
                engine.processor(each) instanceof Calendar.Running running
                    && running.anchor() != last.sample);
  }

  private List<Message> tell(Patch newest, long sample, Instant now) {
    List<Message> messages = new ArrayList<>();
    Instant end = now;
    for (ModulePlan calendar : calendars) {
      Season season = new Season(calendar, newest.automation().schedule());
      List<Calendar.Stretch> stretches = new ArrayList<>();
      // It begins in the past, where a calendar may still be that is catching up.
      end = Instant.ofEpochSecond(now.getEpochSecond() - (long) Calendar.MAX_SLEW_SECONDS);
      while (stretches.size() < Calendar.MAX_STRETCHES && end.isBefore(now.plus(COVERED))) {
        stretches.add(season.at(end));
        end = season.nextBend(end);
      }
      messages.add(
          new Message(
              calendar.path().parameter(Calendar.SYNC).address(),
              Calendar.arguments(sample, Instants.secondsBetween(Instant.EPOCH, now), stretches)));
    }
    // All calendars bend at the same instants, which come from the schedule alone.
    Instant renewal = end.minus(MARGIN);
    told = new Told(sample, now, renewal.isAfter(now) ? renewal : now.plusSeconds(1));
    return messages;
  }
}
