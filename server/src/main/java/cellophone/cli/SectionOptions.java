package cellophone.cli;

import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that starts the form somewhere else. */
final class SectionOptions {
  @Option(
      names = "--section",
      paramLabel = "NAME",
      description = "Starts in that section of the form.")
  private @Nullable String section;

  /** Null without the flag. */
  @Nullable String name(Patch patch) throws BadPatch {
    return section == null
        ? null
        : Flags.read(flag(), section, patch.automation().form()::read).name();
  }

  /** For a piece with a good state, which starts even if an edit has removed the section. */
  @Nullable String nameIfAny(Patch patch, PrintWriter err) {
    try {
      return name(patch);
    } catch (BadPatch e) {
      err.println(e.brief() + " The piece goes on where it was.");
      return null;
    }
  }

  void refuseWithJournal() throws BadPatch {
    if (section != null) {
      throw Flags.mistake(flag(), "a journal starts where its run did");
    }
  }

  private String flag() {
    return "--section " + section;
  }
}
