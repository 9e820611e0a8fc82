package cellophone.cli;

import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that pretends another date. */
final class CalendarOptions {
  @Option(
      names = "--at",
      paramLabel = "2027-03-28T09:59",
      description = "Pretends that it is then, in the schedule's zone.")
  private @Nullable String at;

  /** As it would be given again. */
  Stream<String> flags() {
    return Stream.ofNullable(at).map(each -> "--at=" + each);
  }

  Optional<Instant> start(Patch patch) throws BadPatch {
    return at == null ? Optional.empty() : Optional.of(read("--at", at, patch));
  }

  /** An offset such as +01:00 tells apart the two times of an hour that the clocks repeat. */
  static Instant read(String flag, String value, Patch patch) throws BadPatch {
    String text = value.strip().toUpperCase(Locale.ROOT).replace(' ', 'T');
    try {
      if (text.matches(".*T.*[-+Z].*")) {
        return OffsetDateTime.parse(text).toInstant();
      }
      LocalDateTime local =
          text.contains("T") ? LocalDateTime.parse(text) : LocalDate.parse(text).atStartOfDay();
      return local.atZone(patch.automation().schedule().zone()).toInstant();
    } catch (DateTimeException e) {
      throw Flags.mistake(
          flag + " " + value, "expected a date and a time, such as 2027-03-28T09:59");
    }
  }
}
