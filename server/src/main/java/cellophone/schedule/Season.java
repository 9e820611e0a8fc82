package cellophone.schedule;

import cellophone.builtin.Calendar;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.patch.Schedule;
import cellophone.support.Instants;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values of one {@link Calendar} at any instant. {@code show} and {@code day} count the time
 * that really passes, so daylight saving makes only {@code hour} jump.
 */
public final class Season {
  private final Schedule schedule;

  // Both are null for a calendar without dates, whose show lasts each year.
  private final @Nullable LocalDate first;
  private final @Nullable LocalDate last;

  public Season(ModulePlan calendar, Schedule schedule) {
    this.schedule = schedule;
    LocalDate givenFirst = (LocalDate) calendar.setting(Calendar.FIRST);
    LocalDate givenLast = (LocalDate) calendar.setting(Calendar.LAST);
    first =
        givenFirst == null && givenLast != null ? givenLast.plusDays(1).minusYears(1) : givenFirst;
    last =
        givenLast == null && givenFirst != null ? givenFirst.plusYears(1).minusDays(1) : givenLast;
  }

  /** The earliest first day of a patch's calendars. Empty if none has dates. */
  public static Optional<LocalDate> firstDay(Patch patch) {
    return all(patch)
        .flatMap(season -> Stream.ofNullable(season.first))
        .min(Comparator.naturalOrder());
  }

  /** Likewise the latest last day. */
  public static Optional<LocalDate> lastDay(Patch patch) {
    return all(patch)
        .flatMap(season -> Stream.ofNullable(season.last))
        .max(Comparator.naturalOrder());
  }

  private static Stream<Season> all(Patch patch) {
    return patch.modules().values().stream()
        .filter(module -> module.type() instanceof Calendar)
        .map(module -> new Season(module, patch.automation().schedule()));
  }

  /** The values at that instant, and how they move until {@link #nextBend}. */
  public Calendar.Stretch at(Instant now) {
    ZonedDateTime local = now.atZone(schedule.zone());
    LocalDate today = local.toLocalDate();
    Instant begins = midnight(first == null ? today.withDayOfYear(1) : first);
    Instant ends = midnight(last == null ? today.withDayOfYear(1).plusYears(1) : last.plusDays(1));
    Share show = share(List.of(new Schedule.Opening(begins, ends)), now);
    Share day =
        share(schedule.openingsOn(now.isBefore(turn(today)) ? today.minusDays(1) : today), now);
    return new Calendar.Stretch(
        Instants.secondsBetween(Instant.EPOCH, now),
        show.passed,
        show.slope,
        day.passed,
        day.slope,
        local.toLocalTime().toNanoOfDay() / 3600e9,
        today.getDayOfWeek().getValue());
  }

  /** The first instant after that one at which a value may jump, start or stop. */
  public Instant nextBend(Instant now) {
    LocalDate today = LocalDate.ofInstant(now, schedule.zone());
    // The second midnight is for a clock that is set back across the first.
    List<Instant> bends =
        new ArrayList<>(
            List.of(turn(today), midnight(today.plusDays(1)), midnight(today.plusDays(2))));
    for (LocalDate day : List.of(today.minusDays(1), today)) {
      schedule.openingsOn(day).forEach(each -> bends.addAll(List.of(each.from(), each.to())));
    }
    ZoneOffsetTransition change = schedule.zone().getRules().nextTransition(now);
    if (change != null) {
      bends.add(change.getInstant());
    }
    return bends.stream().filter(now::isBefore).min(Comparator.naturalOrder()).orElseThrow();
  }

  /**
   * When a day's hours take over from those of the day before. Unless it opens sooner, that is once
   * a closing at midnight or after it has faded out, so that nobody hears {@code day} fall to 0.
   */
  private Instant turn(LocalDate day) {
    Instant closed = midnight(day);
    for (Schedule.Opening opening : schedule.openingsOn(day.minusDays(1))) {
      closed = opening.to().isAfter(closed) ? opening.to() : closed;
    }
    Instant silent = closed.plusSeconds(Math.round(Math.min(3600, schedule.fade())) + 2);
    return schedule.openingsOn(day).stream()
        .map(Schedule.Opening::from)
        .filter(silent::isAfter)
        .findFirst()
        .orElse(silent);
  }

  /** The part of some spans that has passed, and what a second adds to it. */
  private record Share(double passed, double slope) {}

  private static Share share(List<Schedule.Opening> spans, Instant now) {
    double total = 0;
    double passed = 0;
    boolean within = false;
    for (Schedule.Opening span : spans) {
      double length = Instants.secondsBetween(span.from(), span.to());
      total += length;
      passed += Math.max(0, Math.min(length, Instants.secondsBetween(span.from(), now)));
      within |= !now.isBefore(span.from()) && now.isBefore(span.to());
    }
    return total <= 0 ? new Share(0, 0) : new Share(passed / total, within ? 1 / total : 0);
  }

  private Instant midnight(LocalDate day) {
    return day.atStartOfDay(schedule.zone()).toInstant();
  }
}
