package cellophone.render;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Literal;
import cellophone.api.Place;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the times of one table's rows: all of the day, or all with a date. */
final class TableTimes {
  private static final Pattern TIME =
      Pattern.compile(
          "(?i)(?:(?<year>\\d{4})[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)[T ]*+)?+"
              + "(?:(?<hour>\\d\\d?):(?<minute>[0-5]\\d)(?::(?<second>[0-5]\\d(?:[.,]\\d++)?))?"
              + " ?(?:(?<half>[ap])\\.?m\\.?)?(?<offset>Z|[-+]\\d\\d:?\\d\\d)?)?");

  /** With dots the day always comes first. With slashes it may not, so those are refused. */
  private static final Pattern WITH_DOTS = Pattern.compile("^(\\d\\d?)\\.(\\d\\d?)\\.(\\d{4})");

  private final ZoneId zone;
  private boolean hasRead;
  private boolean isDated;

  /** The zone is that of the dates without an offset. */
  TableTimes(ZoneId zone) {
    this.zone = zone;
  }

  boolean isDated() {
    return isDated;
  }

  /** Seconds since midnight; in a dated table, since 1970. */
  double seconds(String text, long line) throws IOException {
    Matcher time = TIME.matcher(WITH_DOTS.matcher(text).replaceFirst("$3-$2-$1"));
    try {
      if (!text.isEmpty() && time.matches()) {
        boolean hasDate = time.group("year") != null;
        if (hasRead && hasDate != isDated) {
          throw new IOException("line " + line + ": either every row has a date, or none has");
        }
        isDated = hasDate;
        hasRead = true;
        return seconds(time);
      }
    } catch (DateTimeException impossible) {
      // It is refused below.
    }
    throw new IOException(
        "line %d: expected a time such as 14:30 or 2027-03-28 14:30%s"
            .formatted(
                line,
                text.isEmpty()
                    ? ""
                    : ", but found " + new Literal.Text(text, Place.MESSAGE).found()));
  }

  private double seconds(Matcher time) {
    int hour = whole(time, "hour");
    if (time.group("half") != null) {
      hour = hour % 12 + (time.group("half").equalsIgnoreCase("p") ? 12 : 0);
    }
    int minutes = 60 * hour + whole(time, "minute");
    if (minutes > 24 * 60) {
      throw new DateTimeException("there is no such hour");
    }
    double second =
        Double.parseDouble(requireNonNullElse(time.group("second"), "0").replace(',', '.'));
    if (!isDated) {
      return 60 * minutes + second;
    }
    String offset = time.group("offset");
    return second
        + LocalDate.of(whole(time, "year"), whole(time, "month"), whole(time, "day"))
            .atStartOfDay()
            .plusMinutes(minutes)
            .atZone(offset == null ? zone : ZoneOffset.of(offset.toUpperCase(Locale.ROOT)))
            .toEpochSecond();
  }

  private static int whole(Matcher time, String group) {
    return Integer.parseInt(requireNonNullElse(time.group(group), "0"));
  }
}
