package cellophone.cli;

import cellophone.engine.MemoryBudget;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Mistake;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.PatchSource;
import cellophone.state.SavedState;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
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

  @Mixin private PluginOptions plugins = new PluginOptions();

  private final List<PatchReader.FlagOverride> changes = new ArrayList<>();

  /** Lets another flag stand for a key of the patch, if it was given. */
  void alias(String flag, String address, @Nullable String value) {
    if (value != null) {
      changes.add(new PatchReader.FlagOverride(flag + " " + value, address, value));
    }
  }

  /** Reads and checks the patch, and prints its warnings. */
  Patch load(PrintWriter err) throws BadPatch {
    return load(err, null);
  }

  /**
   * The same, to go on from a saved state. If the file is broken, the patch in that state is
   * played.
   */
  Patch load(PrintWriter err, @Nullable SavedState saved) throws BadPatch {
    alias("--seed", "/seed", seed);
    for (String set : sets) {
      int equals = set.indexOf('=');
      if (equals < 0) {
        throw Flags.mistake("--set " + set, "expected /module/parameter=value");
      }
      changes.add(
          new PatchReader.FlagOverride(
              "--set " + set, set.substring(0, equals), set.substring(equals + 1)));
    }
    Patch patch = saved == null ? new PatchReader(catalog()).read(file, changes) : resumed(saved);
    MemoryBudget.check(patch, null);
    patch
        .warnings()
        .forEach(warning -> err.println(new Mistake(warning.place(), "warning: " + warning.why())));
    if (!Objects.equals(patch.settings().get("seed"), patch.seed())) {
      err.println(
          "The seed is " + patch.seed() + "; --seed " + patch.seed() + " plays this piece again.");
    }
    return patch;
  }

  private Patch resumed(SavedState saved) throws BadPatch {
    PatchReader reader = new PatchReader(catalog());
    try {
      return reader
          .read(PatchSource.of(file, changes), saved.seed())
          .withEditsThatFit(saved.script().edits());
    } catch (BadPatch broken) {
      try {
        return reader.read(saved.script().withFlags(changes), saved.seed());
      } catch (BadPatch alsoBroken) {
        throw broken;
      }
    }
  }

  Catalog catalog() throws BadPatch {
    return plugins.catalog();
  }

  /** All of them, as they would be given again. */
  List<String> flags() {
    return Stream.concat(plugins.flags(), changes().stream()).toList();
  }

  /** Those that change the patch. */
  List<String> changes() {
    return Stream.concat(
            Stream.ofNullable(seed).map(each -> "--seed=" + each),
            sets.stream().map(each -> "--set=" + each))
        .toList();
  }

  Path file() {
    return file;
  }
}
