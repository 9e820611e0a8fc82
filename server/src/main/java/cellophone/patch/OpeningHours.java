package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The opening hours, in local time. */
final class OpeningHours {
  private static final String EXPECTS = "hours such as 10:00-18:00, or closed";
  private static final Pattern TIME =
      Pattern.compile("([01]?\\d|2[0-3]|24(?=:00$)):([0-5]\\d)(?::([0-5]\\d))?");

  /** A span whose end is not after its start ends on the next day. */
  record Span(LocalTime from, LocalTime to) {}

  private record Entry(Days days, List<Span> spans) {}

  static final OpeningHours ALWAYS =
      new OpeningHours(
          List.of(new Entry(Days.ALL, List.of(new Span(LocalTime.MIN, LocalTime.MIN)))));

  private final List<Entry> entries;

  private OpeningHours(List<Entry> entries) {
    this.entries = entries;
  }

  /** Reads either one set of hours for every day, or a mapping from days to hours. */
  static OpeningHours read(Literal literal) throws BadValue {
    if (!(literal instanceof Literal.Fields byDays)) {
      return new OpeningHours(List.of(new Entry(Days.ALL, spans(literal))));
    }
    List<Entry> entries = new ArrayList<>();
    for (Literal.Field field : byDays.values().values()) {
      entries.add(new Entry(Days.read(field.key()), spans(field.value())));
    }
    return new OpeningHours(entries);
  }

  private static List<Span> spans(Literal literal) throws BadValue {
    List<Span> spans = new ArrayList<>();
    for (Literal item : literal.items()) {
      for (String part : item.text(EXPECTS).split(",", -1)) {
        String[] ends = part.split("[-–]", -1);
        if (ends.length == 2) {
          spans.add(
              new Span(
                  time(new Literal.Text(ends[0], item.place())),
                  time(new Literal.Text(ends[1], item.place()))));
        } else if (!Names.canonical(part).equals("closed")) {
          throw BadValue.expected(EXPECTS, item);
        }
      }
    }
    return spans;
  }

  static LocalTime time(Literal literal) throws BadValue {
    String expects = "a time of day such as 09:30 or 18:00";
    Matcher time = TIME.matcher(literal.text(expects));
    if (!time.matches()) {
      throw BadValue.expected(expects, literal);
    }
    return LocalTime.of(
        Integer.parseInt(time.group(1)) % 24,
        Integer.parseInt(time.group(2)),
        Integer.parseInt(requireNonNullElse(time.group(3), "0")));
  }

  /**
   * The spans that begin on the day. An entry with dates wins over one with weekdays; otherwise the
   * later entry wins.
   */
  List<Span> on(LocalDate day) {
    return entries.stream()
        .filter(entry -> entry.days.has(day))
        .reduce((earlier, later) -> earlier.days.dated() && !later.days.dated() ? earlier : later)
        .map(Entry::spans)
        .orElse(List.of());
  }
}
