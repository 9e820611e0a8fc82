package cellophone.rehearsal;

import cellophone.api.NumberType;
import cellophone.patch.Alerts;
import cellophone.patch.Patch;
import cellophone.schedule.SensorScript;
import cellophone.support.Instants;
import cellophone.takes.ShellLine;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What is to be rehearsed.
 *
 * @param excerpt the seconds of each; 0 to play everything
 * @param render the words of a command that renders this patch with these sensors
 */
public record Show(
    Patch patch,
    Instant start,
    Instant end,
    SensorScript sensors,
    double excerpt,
    List<String> render) {

  /** A longer render writes only its end, since the file would else take gigabytes. */
  private static final double LONGEST_WRITTEN_SECONDS = 120;

  private static final DateTimeFormatter SPOKEN =
      DateTimeFormatter.ofPattern("EEE uuuu-MM-dd HH:mm:ss", Locale.ENGLISH);

  public boolean isWhole() {
    return excerpt == 0;
  }

  public double seconds() {
    return Instants.secondsBetween(start, end);
  }

  Alerts alerts() {
    return patch.automation().alerts();
  }

  ZonedDateTime local(Instant instant) {
    return instant.atZone(patch.automation().schedule().zone());
  }

  LocalDate day(Instant instant) {
    return local(instant).toLocalDate();
  }

  /** For people, to the second. */
  String spoken(Instant instant) {
    return SPOKEN.format(local(instant));
  }

  /** For programs, to the second and with its offset. */
  String written(Instant instant) {
    return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
        local(instant.truncatedTo(ChronoUnit.SECONDS)));
  }

  /** For {@code --at}, with an offset only where the clocks repeat an hour. */
  private String flag(Instant instant) {
    ZonedDateTime local = local(instant);
    return local.getZone().getRules().getValidOffsets(local.toLocalDateTime()).size() > 1
        ? local.toOffsetDateTime().toString()
        : local.toLocalDateTime().toString();
  }

  /** The command that plays a take again, for so many seconds from its start. */
  String command(Start take, double seconds) {
    List<String> words = new ArrayList<>(render);
    if (!isWhole()) {
      words.addAll(List.of("--since", flag(start)));
    }
    words.addAll(List.of("--at", flag(take.at)));
    if (take.section != null) {
      words.add("--section=" + take.section);
    }
    words.addAll(List.of("--duration", (long) Math.ceil(seconds) + "s"));
    if (seconds > LONGEST_WRITTEN_SECONDS) {
      words.addAll(List.of("--last", "30s"));
    }
    words.addAll(List.of("--out", "again.wav"));
    return ShellLine.of(words);
  }

  /**
   * Where a take begins.
   *
   * @param section one that is begun out of its turn; else null
   */
  record Start(Instant at, @Nullable String section) {}

  /** A length of time in the largest unit that suits it. */
  static String length(double seconds) {
    if (seconds < 120) {
      return NumberType.format(Math.rint(10 * seconds) / 10) + " s";
    }
    return seconds < 7200 ? Math.round(seconds / 60) + " min" : Math.round(seconds / 3600) + " h";
  }
}
