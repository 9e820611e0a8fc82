package cellophone.schedule;

import cellophone.patch.Schedule;
import cellophone.support.Printable;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Lists a schedule's openings, closings and cues, for {@code check --calendar}. */
public final class ScheduleListing {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("EEE uuuu-MM-dd HH:mm:ss xxx", Locale.ENGLISH);

  private record Line(Instant at, String what) {}

  private ScheduleListing() {}

  public static List<String> of(Schedule schedule, Instant from, int days) {
    Instant to = from.atZone(schedule.zone()).plusDays(days).toInstant();
    List<Line> lines = new ArrayList<>();
    for (Schedule.Opening opening : schedule.openings(from, to)) {
      lines.add(new Line(opening.from(), "opens"));
      lines.add(new Line(opening.to(), "closes"));
    }
    schedule.cues(from, to).forEach(due -> lines.add(new Line(due.at(), due.message().toString())));
    lines.removeIf(line -> !line.at.isAfter(from) || line.at.isAfter(to));
    lines.add(new Line(from, schedule.isOpen(from) ? "is open" : "is closed"));
    return lines.stream()
        .sorted(Comparator.comparing(Line::at))
        .map(line -> Printable.of(TIME.format(line.at.atZone(schedule.zone())) + "  " + line.what))
        .toList();
  }
}
