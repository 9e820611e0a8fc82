package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import java.time.Duration;
import java.time.LocalTime;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Hours such as {@code 10:00-18:00} or {@code 10am-6pm}. An end that is not after the start is on
 * the next day.
 */
record TimeSpan(LocalTime from, LocalTime to) {
  private static final String EXPECTS = "a time of day such as 09:30, 18:00 or 6pm";
  private static final Pattern TIME_24 =
      Pattern.compile("([01]?\\d|2[0-3]|24(?=:00$)):([0-5]\\d)(?::([0-5]\\d))?");
  private static final Pattern TIME_12 =
      Pattern.compile("(0?[1-9]|1[0-2])(?:[:.]([0-5]\\d)(?::([0-5]\\d))?)? ?([ap])\\.? ?m\\.?");

  /** A time that leaves its half of the day open: 1 to 12, with no leading zero and no am or pm. */
  private static final Pattern EITHER_HALF = Pattern.compile("([1-9]|1[0-2])([:.][0-5]\\d){0,2}");

  /** Reads a time of day on either clock. */
  static LocalTime time(Literal literal) throws BadValue {
    return parse(normalized(literal), literal);
  }

  /** Reads the two ends, and reports hours that probably mean something else. */
  static TimeSpan read(Literal start, Literal end, Consumer<String> warnings) throws BadValue {
    String first =
        normalized(start).replaceFirst("^(12 ?)?noon$", "12pm").replaceFirst("^midnight$", "00:00");
    String last =
        normalized(end).replaceFirst("^(12 ?)?noon$", "12pm").replaceFirst("^midnight$", "12am");
    if (TIME_12.matcher(last).matches() && EITHER_HALF.matcher(first).matches()) {
      LocalTime morning = parse(first + "am", start);
      LocalTime to = parse(last, end);
      return shorter(new TimeSpan(morning, to), new TimeSpan(morning.plusHours(12), to));
    } else if (TIME_12.matcher(first).matches() && EITHER_HALF.matcher(last).matches()) {
      LocalTime from = parse(first, start);
      LocalTime morning = parse(last + "am", end);
      return shorter(new TimeSpan(from, morning), new TimeSpan(from, morning.plusHours(12)));
    }
    TimeSpan span = new TimeSpan(parse(first, start), parse(last, end));
    String doubt = span.doubt(first, last);
    if (doubt != null) {
      warnings.accept(doubt);
    }
    return span;
  }

  private static String normalized(Literal literal) throws BadValue {
    return literal.text(EXPECTS).replaceAll("\\h+", " ").strip().toLowerCase(Locale.ROOT);
  }

  private static LocalTime parse(String text, Literal where) throws BadValue {
    for (Pattern clock : List.of(TIME_24, TIME_12)) {
      Matcher time = clock.matcher(text);
      if (time.matches()) {
        int hour = Integer.parseInt(time.group(1));
        return LocalTime.of(
            time.groupCount() == 3 ? hour % 24 : hour % 12 + (time.group(4).equals("p") ? 12 : 0),
            Integer.parseInt(requireNonNullElse(time.group(2), "0")),
            Integer.parseInt(requireNonNullElse(time.group(3), "0")));
      }
    }
    throw BadValue.expected(EXPECTS, where);
  }

  private static TimeSpan shorter(TimeSpan one, TimeSpan other) {
    return one.length().compareTo(other.length()) < 0 ? one : other;
  }

  private Duration length() {
    return Duration.between(from, to).plusDays(to.isAfter(from) ? 0 : 1);
  }

  /** Why the ends, as they were written, probably mean other hours; null if they are clear. */
  private @Nullable String doubt(String first, String last) {
    boolean overHalfADay = length().compareTo(Duration.ofHours(12)) > 0;
    boolean overnight = !to.isAfter(from);
    if (EITHER_HALF.matcher(last).matches()
        && overnight
        && overHalfADay
        && (from.getHour() <= 12 || to.getHour() < 10)) {
      return "%s is on the next day, after %d hours; write %s, or %s if that is meant"
          .formatted(
              last,
              length().toHours(),
              to.plusHours(12),
              to.getHour() < 10 ? to : last + (to.getHour() < 12 ? "am" : "pm"));
    } else if (EITHER_HALF.matcher(first).matches()
        && (from.getHour() < 6 || (from.getHour() == 6 && to.getHour() < 12))) {
      return "%s is early in the morning; write %s, or %s if that is meant"
          .formatted(first, from.plusHours(12), from);
    } else if (overHalfADay && TIME_12.matcher(first).matches() && from.getHour() == 0) {
      return "%s is at night; write 12pm for noon, or %s if that is meant".formatted(first, from);
    } else if (overHalfADay
        && overnight
        && TIME_12.matcher(last).matches()
        && from.getHour() > 12
        && to.getHour() == 12) {
      return "%s is at noon on the next day; write 12am for midnight, or %s-%s if that is meant"
          .formatted(last, from, to);
    }
    return null;
  }
}
