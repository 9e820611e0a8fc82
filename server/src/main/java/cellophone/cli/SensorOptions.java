package cellophone.cli;

import cellophone.api.TextFiles;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.render.SensorFiles;
import cellophone.schedule.SensorScript;
import cellophone.support.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that stands in for visitors. */
final class SensorOptions {
  @Option(
      names = "--sensors",
      paramLabel = "FILE",
      description = "What the sensors read: a table of times and values, or a run's journal.")
  private @Nullable Path file;

  @Nullable Path file() {
    return file;
  }

  /** For a show that begins at that instant. */
  SensorScript read(Patch patch, Instant start, PrintWriter err) throws BadPatch {
    if (file == null) {
      return SensorScript.NONE;
    }
    String flag = "--sensors " + file;
    try {
      return SensorFiles.read(
          file, patch, start, why -> err.println(Printable.of(flag + ": warning: " + why)));
    } catch (IOException e) {
      throw Flags.mistake(flag, TextFiles.reason(e));
    }
  }
}
