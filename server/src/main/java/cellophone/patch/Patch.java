package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A piece, checked and ready to build.
 *
 * @param modules by canonical name, each after its sources; the last is {@link Catalog#SERVER}
 * @param settings the keys other than the modules, in canonical form
 * @param document what it was read from
 */
public record Patch(
    long seed,
    AudioSettings audio,
    OscSettings osc,
    HttpSettings http,
    Map<String, ModulePlan> modules,
    List<Stream> streams,
    List<Binding> controls,
    Map<String, Object> settings,
    Literal.Fields document,
    Catalog catalog) {
  /** The version of the patch format that this release writes. It reads all up to it. */
  public static final int FORMAT = 1;

  /** Frames that are always sent to one receiver. */
  public record Stream(Source from, Endpoint to, StreamStyle style) {}

  /** The same piece with one setting of one module changed. */
  public Patch edit(String module, String key, Literal value) throws BadPatch {
    Nest nest = module(module).nest();
    List<String> inner = List.of("modules", module, "modules");
    Literal.Fields changed =
        nest == null || !key.contains("/")
            ? PatchReader.set(document, List.of("modules", module, key), value)
            : PatchReader.set(
                document,
                inner,
                PatchReader.set(nest.written(), List.of(key.split("/", 2)), value));
    return new PatchReader(catalog).read(changed, this, new ArrayList<>());
  }

  /** The file's name, without its folder and ending. */
  public String title() {
    return document.place().source().replaceFirst(".*[/\\\\]", "").replaceFirst("\\.\\w+$", "");
  }

  public ModulePlan module(String key) {
    return requireNonNull(modules.get(key), key);
  }

  public Shape<?> shape(Source source) {
    return module(source.module()).output(source.port()).orElseThrow().shape();
  }

  /** Looks up outputs by the names that users give them. */
  public Outputs outputs() {
    return new Outputs(
        (name, where) -> {
          ModulePlan plan = modules.get(name);
          if (plan == null) {
            throw new BadValue(
                "there is no module '" + name + "'" + Names.suggest(name, modules.keySet()), where);
          }
          return plan;
        });
  }

  /** Whether anything is wired to the sound card. */
  public boolean sounds() {
    return !module(Catalog.SERVER).inputs().get(0).sources().isEmpty();
  }

  public List<Mistake> warnings() {
    return modules.values().stream().flatMap(plan -> plan.warnings().stream()).toList();
  }
}
