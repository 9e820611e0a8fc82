package cellophone.cli;

import cellophone.api.Types;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.patch.PatchPrinter;
import cellophone.schedule.FormListing;
import cellophone.schedule.ScheduleListing;
import cellophone.support.Printable;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "check", description = "Finds the mistakes in a patch, without playing it.")
final class CheckCommand extends Subcommand {
  @Mixin private PatchOptions source = new PatchOptions();

  @Option(
      names = "--print",
      description = "Writes the patch in canonical form, with its defaults filled in.")
  private boolean print;

  @Option(
      names = "--calendar",
      paramLabel = "DAYS",
      description = "Lists the openings, closings and cues of so many days.")
  private @Nullable String days;

  @Mixin private CalendarOptions calendar = new CalendarOptions();

  @Override
  public Integer call() throws BadPatch {
    Patch patch = source.load(err());
    Instant from = calendar.start(patch).orElseGet(Instant::now);
    if (days != null) {
      ScheduleListing.of(
              patch.automation().schedule(),
              from,
              Flags.read("--calendar", days, Types.whole(1, 3660)::read))
          .forEach(out()::println);
    } else if (print) {
      out().print(PatchPrinter.print(patch));
    } else {
      int modules = patch.modules().size() - 1;
      out()
          .println(
              Printable.of(
                  source.file() + ": ok, " + modules + (modules == 1 ? " module" : " modules")));
      FormListing.of(patch).forEach(out()::println);
    }
    return 0;
  }
}
