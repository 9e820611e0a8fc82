package cellophone.cli;

import cellophone.engine.Footprint;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Mistake;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The patch, and the flags that change it. */
final class PatchOptions {
  @Parameters(index = "0+", paramLabel = "PATCH", description = "The YAML file.")
  private Path file = Path.of("");

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "In place of the patch's seed; or 'random'.")
  private @Nullable String seed;

  @Option(
      names = "--set",
      paramLabel = "/MODULE/PARAMETER=VALUE",
      description = "In place of the patch's value. Also for /audio/..., /osc/... and /server/....")
  private List<String> sets = new ArrayList<>();

  private final List<PatchReader.Change> changes = new ArrayList<>();

  /** Lets another flag stand for a key of the patch, if it was given. */
  void alias(String flag, String address, @Nullable String value) {
    if (value != null) {
      changes.add(new PatchReader.Change(flag + " " + value, address, value));
    }
  }

  /** Reads and checks the patch, and prints its warnings. */
  Patch load(PrintWriter err) throws BadPatch {
    alias("--seed", "/seed", seed);
    for (String set : sets) {
      int equals = set.indexOf('=');
      if (equals < 0) {
        throw Flags.mistake("--set " + set, "expected /module/parameter=value");
      }
      changes.add(
          new PatchReader.Change(
              "--set " + set, set.substring(0, equals), set.substring(equals + 1)));
    }
    Patch patch = new PatchReader(Catalog.load()).read(file, changes);
    Footprint.check(patch, null);
    patch
        .warnings()
        .forEach(warning -> err.println(new Mistake(warning.place(), "warning: " + warning.why())));
    if (!Objects.equals(patch.settings().get("seed"), patch.seed())) {
      err.println(
          "The seed is " + patch.seed() + "; --seed " + patch.seed() + " plays this piece again.");
    }
    return patch;
  }

  Path file() {
    return file;
  }
}
