package cellophone.cli;

import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.patch.PatchPrinter;
import cellophone.patch.Printable;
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

  @Override
  public Integer call() throws BadPatch {
    Patch patch = source.load(err());
    if (print) {
      out().print(PatchPrinter.print(patch));
    } else {
      int modules = patch.modules().size() - 1;
      out()
          .println(
              Printable.of(
                  source.file() + ": ok, " + modules + (modules == 1 ? " module" : " modules")));
    }
    return 0;
  }
}
