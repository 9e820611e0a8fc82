package cellophone.cli;

import cellophone.api.ModuleType;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.ModuleReference;
import cellophone.patch.Schema;
import cellophone.support.Json;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "modules", description = "Lists the module types, or describes one.")
final class ModulesCommand extends Subcommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "TYPE",
      completionCandidates = TypeNames.class,
      description = "Such as hodgepodge.")
  private @Nullable String name;

  @Option(names = "--schema", description = "Writes the JSON Schema of a patch, for editors.")
  private boolean schema;

  @Option(names = "--markdown", description = "Writes the whole reference as Markdown.")
  private boolean markdown;

  @Mixin private PluginOptions plugins = new PluginOptions();

  @Override
  public Integer call() throws BadPatch {
    Catalog catalog = plugins.catalog();
    if (schema) {
      out().println(Json.indented(Schema.of(catalog)));
    } else if (markdown) {
      out().print(ModuleReference.markdown(catalog));
    } else if (name == null) {
      catalog
          .typesAndGroups()
          .forEach(type -> out().printf("%-20s %s%n", type.name(), type.help()));
    } else {
      ModuleType type = Flags.read("modules", name, catalog::find);
      out().printf("%s: %s%n%n", type.name(), type.help());
      for (ModuleReference.Entry entry : ModuleReference.entries(type, catalog)) {
        String fallback = entry.fallback().isEmpty() ? "" : "; default " + entry.fallback();
        out()
            .println(
                "  %-14s %-8s %s%s"
                    .formatted(entry.name(), entry.role(), entry.takes(), fallback)
                    .stripTrailing());
        out().printf("  %-23s %s%n", "", entry.help());
      }
    }
    return 0;
  }

  static final class TypeNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Catalog.load().names().iterator();
    }
  }
}
