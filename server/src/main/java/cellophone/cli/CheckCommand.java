package cellophone.cli;

import cellophone.api.Types;
import cellophone.control.Controller;
import cellophone.engine.Engine;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.patch.PatchPrinter;
import cellophone.patch.PatchSource;
import cellophone.patch.saving.PatchWriter;
import cellophone.schedule.FormListing;
import cellophone.schedule.ScheduleListing;
import cellophone.state.SavedState;
import cellophone.store.StateFolder;
import cellophone.support.EditedFile;
import cellophone.support.Printable;
import java.io.IOException;
import java.nio.file.Path;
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

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description =
          "With --print: the patch's own text, with that state's values and stored scenes.")
  private @Nullable Path state;

  @Mixin private CalendarOptions calendar = new CalendarOptions();

  @Override
  public Integer call() throws BadPatch, IOException {
    Patch patch = source.load(err());
    Instant from = calendar.start(patch).orElseGet(Instant::now);
    if (state != null) {
      printWithState(patch, state);
    } else if (days != null) {
      ScheduleListing.of(
              patch.automation().schedule(),
              from,
              Flags.read("--calendar", days, Types.whole(1, Flags.MAX_DAYS)::read))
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

  /** Prints what {@code /server/save} would write, if the piece went on from that state. */
  private void printWithState(Patch written, Path folder) throws BadPatch, IOException {
    if (!print || days != null) {
      throw Flags.mistake("--state", "here it goes with --print alone");
    }
    SavedState saved = StateFolder.peek(folder, written.source().origin());
    Patch patch = written.withEditsThatFit(saved.source().edits());
    try (Engine engine =
            new Engine(patch, Engine.Options.offline(1).from(saved.start(patch.audio())));
        Controller controller = new Controller(engine)) {
      saved.resume(engine, controller);
      engine.next();
      PatchWriter.Result result = controller.unsaved().write();
      result
          .refusals()
          .forEach(
              (what, why) ->
                  err().println(Printable.of("warning: " + what + " is left out: " + why)));
      out().print(new EditedFile(source.file(), PatchSource.MAX_BYTES).withLineEnds(result.text()));
    }
  }
}
