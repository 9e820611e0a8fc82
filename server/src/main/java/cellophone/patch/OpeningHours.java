package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The opening hours, in local time. */
final class OpeningHours {
  private static final String EXPECTS = "hours such as 10:00-18:00 or 10am-6pm, or closed";

  /** An entry's days are searched backwards from here, for one on which it counts. */
  private static final LocalDate SEARCH_START = LocalDate.of(2400, 12, 31);

  private static final int MAX_DAYS_SEARCHED = 3000;

  /**
   * @param key null if the hours are for every day
   */
  private record Entry(@Nullable Literal key, Days days, List<TimeSpan> spans) {}

  static final OpeningHours ALWAYS =
      new OpeningHours(
          List.of(new Entry(null, Days.ALL, List.of(new TimeSpan(LocalTime.MIN, LocalTime.MIN)))),
          List.of());

  private final List<Entry> entries;
  private final List<Mistake> doubts;

  private OpeningHours(List<Entry> entries, List<Mistake> doubts) {
    this.entries = entries;
    this.doubts = doubts;
  }

  /** Reads either one set of hours for every day, or a mapping from days to hours. */
  static OpeningHours read(Literal literal) throws BadValue {
    List<Entry> entries = new ArrayList<>();
    List<Mistake> doubts = new ArrayList<>();
    if (literal instanceof Literal.Fields byDays) {
      for (Literal.Field field : byDays.values().values()) {
        entries.add(new Entry(field.key(), Days.read(field.key()), spans(field.value(), doubts)));
      }
    } else {
      entries.add(new Entry(null, Days.ALL, spans(literal, doubts)));
    }
    return new OpeningHours(entries, doubts);
  }

  private static List<TimeSpan> spans(Literal literal, List<Mistake> doubts) throws BadValue {
    List<TimeSpan> spans = new ArrayList<>();
    for (Literal item : literal.items()) {
      for (String part : item.text(EXPECTS).split(",", -1)) {
        String[] ends = part.split("(?i)[-–—]|\\hto\\h", -1);
        if (ends.length == 2) {
          spans.add(
              TimeSpan.read(
                  new Literal.Text(ends[0], item.place()),
                  new Literal.Text(ends[1], item.place()),
                  why -> doubts.add(new Mistake(item.place(), why))));
        } else if (!Names.canonical(part).equals("closed")) {
          throw BadValue.expected(EXPECTS, item);
        }
      }
    }
    return spans;
  }

  /** The spans that begin on the day. */
  List<TimeSpan> on(LocalDate day) {
    return entryOn(day).map(Entry::spans).orElse(List.of());
  }

  /** An entry with dates wins over one with weekdays; otherwise the later entry wins. */
  private Optional<Entry> entryOn(LocalDate day) {
    return entries.stream()
        .filter(entry -> entry.days.has(day))
        .reduce((earlier, later) -> earlier.days.dated() && !later.days.dated() ? earlier : later);
  }

  /** The doubtful hours, and the entries that count on no day. */
  List<Mistake> warnings(Days closed) {
    List<Mistake> warnings = new ArrayList<>(doubts);
    for (Entry entry : entries) {
      Literal key = entry.key;
      Optional<LocalDate> last = daysOf(entry).findFirst();
      if (key == null || last.isEmpty()) {
        continue;
      }
      if (daysOf(entry).noneMatch(day -> wins(entry, day))) {
        String winner = entryOn(last.get()).map(Entry::key).orElseThrow().found();
        warnings.add(
            new Mistake(
                key.place(),
                "the entry %s never counts, since %s overrides it; write an exception after the entry that it departs from"
                    .formatted(key.found(), winner)));
      } else if (!entry.spans.isEmpty()
          && daysOf(entry).noneMatch(day -> wins(entry, day) && !closed.has(day))) {
        warnings.add(
            new Mistake(
                key.place(),
                "the entry " + key.found() + " never counts, since 'closed' has its days"));
      }
    }
    return warnings;
  }

  private boolean wins(Entry entry, LocalDate day) {
    return entryOn(day).equals(Optional.of(entry));
  }

  private static Stream<LocalDate> daysOf(Entry entry) {
    return Stream.iterate(
            entry.days.latest().apply(SEARCH_START),
            Optional::isPresent,
            day -> entry.days.latest().apply(day.orElseThrow().minusDays(1)))
        .limit(MAX_DAYS_SEARCHED)
        .map(Optional::orElseThrow);
  }
}
