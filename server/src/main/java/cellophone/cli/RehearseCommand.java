package cellophone.cli;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.patch.Schedule;
import cellophone.rehearsal.Rehearsal;
import cellophone.rehearsal.Show;
import cellophone.schedule.Season;
import cellophone.support.Printable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Reads the flags of {@code rehearse}, runs a {@link Rehearsal}, and reports. */
@Command(
    name = "rehearse",
    description = "Tries a whole show, and reports where it is silent, loud, stuck or faulty.")
final class RehearseCommand extends Subcommand {
  private static final int DEFAULT_DAYS = 7;
  private static final NumberType EXCERPT = new NumberType(Range.linear(5, 3600), Unit.SECONDS);

  @Mixin private PatchOptions source = new PatchOptions();

  @Option(
      names = "--at",
      paramLabel = "DATE",
      description = "When the show begins. By default its calendar's first day, or else today.")
  private @Nullable String at;

  @Option(
      names = "--days",
      paramLabel = "N",
      description = "By default up to its calendar's last day, or else 7.")
  private @Nullable String days;

  @Option(names = "--duration", paramLabel = "T", description = "In place of --days, such as 2h.")
  private @Nullable String duration;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "For index.html and report.json. An earlier report there is replaced.")
  private Path out = Path.of("");

  @Option(names = "--excerpt", paramLabel = "T", description = "Of each. By default 20s.")
  private @Nullable String excerpt;

  @Option(names = "--whole", description = "Plays everything, in place of excerpts.")
  private boolean whole;

  @Mixin private SensorOptions sensors = new SensorOptions();
  @Mixin private TakeOptions pooling = new TakeOptions();

  @Override
  @SuppressWarnings("try") // the interruption works by being open
  public Integer call() throws BadPatch, IOException {
    Show show = show(source.load(err()));
    try (Rehearsal rehearsal =
            new Rehearsal(show, pooling.threads(), pooling.limit(Rehearsal.longestTake(show)));
        Interruption unused = new Interruption(rehearsal::stop)) {
      Rehearsal.Summary summary;
      try (Progress progress = Progress.inHours("Rehearsing", (long) show.seconds())) {
        summary = rehearsal.run(out, progress::reached);
      }
      summary.findings().forEach(line -> out().println(Printable.of(line)));
      summary.remarks().forEach(line -> err().println(Printable.of(line)));
      err().println("The report is " + Printable.of(summary.page().toAbsolutePath().toString()));
      return !summary.hasPlayed() ? 2 : summary.findings().isEmpty() ? 0 : 1;
    }
  }

  private Show show(Patch patch) throws BadPatch {
    if (whole && excerpt != null) {
      throw Flags.mistake("--excerpt " + excerpt, "--whole plays no excerpts");
    }
    Schedule schedule = patch.automation().schedule();
    Instant start =
        at != null
            ? CalendarOptions.read("--at", at, patch).truncatedTo(ChronoUnit.SECONDS)
            : Season.firstDay(patch)
                .orElse(LocalDate.now(schedule.zone()))
                .atStartOfDay(schedule.zone())
                .toInstant();
    return new Show(
        patch,
        start,
        end(patch, start.atZone(schedule.zone())),
        sensors.read(patch, start, err()),
        whole ? 0 : Flags.read("--excerpt", requireNonNullElse(excerpt, "20s"), EXCERPT::read),
        renderWords(patch));
  }

  private Instant end(Patch patch, ZonedDateTime start) throws BadPatch {
    Instant latest = start.plusDays(Flags.MAX_DAYS).toInstant();
    if (days != null && duration != null) {
      throw Flags.mistake("--duration " + duration, "give it or --days, not both");
    } else if (days != null) {
      return start
          .plusDays(Flags.read("--days", days, Types.whole(1, Flags.MAX_DAYS)::read))
          .toInstant();
    } else if (duration != null) {
      Instant end = patch.audio().after(start.toInstant(), Flags.duration(duration, patch.audio()));
      if (end.isAfter(latest)) {
        throw Flags.mistake("--duration " + duration, "that is more than the limit of ten years");
      }
      return end;
    }
    return Season.lastDay(patch)
        .map(last -> last.plusDays(1).atStartOfDay(start.getZone()).toInstant())
        .filter(start.toInstant()::isBefore)
        .map(end -> end.isAfter(latest) ? latest : end)
        .orElse(start.plusDays(DEFAULT_DAYS).toInstant());
  }

  /** With whole paths, so that the line works from any folder. A random seed is written out. */
  private List<String> renderWords(Patch patch) {
    List<String> words = new ArrayList<>();
    words.add(Main.launcher());
    words.add("render");
    words.add(source.file().toAbsolutePath().normalize().toString());
    source.flags().stream().filter(flag -> !flag.startsWith("--seed=")).forEach(words::add);
    if (!Objects.equals(patch.settings().get("seed"), patch.seed())
        || source.flags().stream().anyMatch(flag -> flag.startsWith("--seed="))) {
      words.add("--seed=" + patch.seed());
    }
    Stream.ofNullable(sensors.file())
        .forEach(file -> words.add("--sensors=" + file.toAbsolutePath().normalize()));
    return words;
  }
}
