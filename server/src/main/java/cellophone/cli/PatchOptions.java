package cellophone.cli;

import cellophone.engine.MemoryBudget;
import cellophone.engine.MemoryFit;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.FlagOverride;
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

  private final List<FlagOverride> changes = new ArrayList<>();

  private MemoryBudget budget = MemoryBudget.PLAIN;

  void checkAgainst(MemoryBudget chosen) {
    budget = chosen;
  }

  /** Lets another flag stand for a key of the patch, if it was given. */
  void alias(String flag, String address, @Nullable String value) {
    if (value != null) {
      changes.add(new FlagOverride(flag + " " + value, address, value));
    }
  }

  /** Reads and checks the patch, and prints its warnings. */
  Patch load(PrintWriter err) throws BadPatch {
    collectChanges();
    Patch patch = new PatchReader(catalog()).read(file, changes);
    budget.check(patch, null);
    return announced(patch, err);
  }

  /**
   * The same, to go on from a saved state. If the file cannot be played whole, all that can be of
   * the state's own patch is.
   */
  Patch resume(PrintWriter err, SavedState saved) throws BadPatch {
    collectChanges();
    PatchReader reader = new PatchReader(plugins.usableCatalog());
    try {
      Patch patch =
          reader
              .read(PatchSource.of(file, changes), saved.seed())
              .withEditsThatFit(saved.source().edits());
      budget.check(patch, null);
      if (patch.source().text().equals(saved.source().text()) || canListen(patch, err)) {
        return announced(patch, err);
      }
    } catch (OutOfMemoryError e) {
      // The patch's watcher tries the file again, and reports why it fails.
    } catch (BadPatch e) {
      if (e.mistakes().stream().anyMatch(mistake -> isInNewFlag(mistake, saved))) {
        throw e;
      }
    }
    return announced(
        MemoryFit.of(
            budget, reader.lenient().read(saved.source().withFlags(changes), saved.seed()), null),
        err);
  }

  private static boolean canListen(Patch patch, PrintWriter err) {
    try {
      PortProbe.check(patch);
      return true;
    } catch (BadPatch e) {
      err.println(e.brief() + "; the state's own patch is tried instead");
      return false;
    }
  }

  /**
   * A flag that the state's run did not have has just been typed, so its mistakes are reported at
   * once.
   */
  private boolean isInNewFlag(Mistake mistake, SavedState saved) {
    return changes.stream()
        .anyMatch(
            flag ->
                flag.flag().equals(mistake.place().source())
                    && !saved.source().flags().contains(flag));
  }

  private void collectChanges() throws BadPatch {
    alias("--seed", "/seed", seed);
    for (String set : sets) {
      int equals = set.indexOf('=');
      if (equals < 0) {
        throw Flags.mistake("--set " + set, "expected /module/parameter=value");
      }
      changes.add(
          new FlagOverride("--set " + set, set.substring(0, equals), set.substring(equals + 1)));
    }
  }

  private static Patch announced(Patch patch, PrintWriter err) {
    patch
        .warnings()
        .forEach(warning -> err.println(new Mistake(warning.place(), "warning: " + warning.why())));
    if (!Objects.equals(patch.settings().get("seed"), patch.seed())) {
      err.println(
          "The seed is " + patch.seed() + "; --seed " + patch.seed() + " plays this piece again.");
    }
    return patch;
  }

  PluginOptions plugins() {
    return plugins;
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
