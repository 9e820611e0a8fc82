package cellophone.patch;

import cellophone.api.Audio;
import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Place;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the keys {@code modules} and {@code out} of a module that has voices. */
final class VoicePlanReader {
  static final String MODULES_HELP =
      "The graph of one voice. It can follow note.frequency, note.pitch, note.velocity and note.channel.";
  static final String OUT_HELP =
      "The sound of a voice. By default, the last module that gives audio.";

  /** What a voice is read against. The names are those of the patch's top-level modules. */
  record Context(
      Catalog catalog,
      AudioSettings audio,
      Set<String> names,
      ModuleType note,
      ExpandedModules expanded,
      FolderListings listings) {
    Context plain() {
      return new Context(
          catalog, audio, names, note, new ExpandedModules(Composition.NONE), listings);
    }
  }

  private VoicePlanReader() {}

  /**
   * The fallback voice is used if the patch gives none, and also if the given one has mistakes, so
   * that checking can go on.
   */
  static VoicePlan read(Section keys, Context context, int count, String fallback) {
    Literal modules = keys.raw("modules", Schema.MODULES, MODULES_HELP);
    Literal out = keys.raw("out", Map.of("type", "string"), OUT_HELP);
    VoicePlan given =
        modules == null ? null : keys.read(each -> read(keys, each, out, context, count), modules);
    if (given != null) {
      return given;
    }
    try {
      return read(
          keys,
          YamlReader.flag(fallback, Place.of("the plain voice", Path.of("")), new ArrayList<>()),
          null,
          context.plain(),
          count);
    } catch (BadPatch | BadValue impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static VoicePlan read(
      Section keys, Literal modules, @Nullable Literal out, Context context, int count)
      throws BadValue {
    if (!(modules instanceof Literal.Fields written)) {
      throw BadValue.expected("up to 1,000 modules, by name", modules);
    }
    GraphReader reader =
        new GraphReader(
            written,
            context.catalog,
            context.audio,
            Map.of(),
            Leniency.strict(),
            context.expanded,
            context.listings);
    Map<String, ModulePlan> plans = reader.readVoice(context.note, context.names);
    keys.refuse(reader.mistakes());
    if (plans.isEmpty()) {
      throw new BadValue(GraphReader.CONSEQUENCE, modules);
    }
    PortRef sound =
        out != null
            ? reader.resolver().port(out)
            : plans.values().stream()
                .flatMap(
                    plan ->
                        plan.outputs().stream()
                            .filter(each -> each.shape().kind() == Audio.class)
                            .map(each -> new PortRef(plan.key(), each.name())))
                .reduce((earlier, later) -> later)
                .orElseThrow(() -> new BadValue("none of these modules gives audio", modules));
    VoicePlan voicePlan = new VoicePlan(count, plans, sound, written, reader.resolver());
    if (out != null && voicePlan.shape(sound).kind() != Audio.class) {
      throw new BadValue(
          out.found() + " gives " + voicePlan.shape(sound).kindName() + ", not audio", out);
    }
    return voicePlan;
  }
}
