package cellophone.cli;

import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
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
    if (at == null) {
      return Optional.empty();
    }
    String text = at.strip().toUpperCase(Locale.ROOT).replace(' ', 'T');
    try {
      LocalDateTime local =
          text.contains("T") ? LocalDateTime.parse(text) : LocalDate.parse(text).atStartOfDay();
      return Optional.of(local.atZone(patch.automation().schedule().zone()).toInstant());
    } catch (DateTimeException e) {
      throw Flags.mistake("--at " + at, "expected a date and a time, such as 2027-03-28T09:59");
    }
  }
}
