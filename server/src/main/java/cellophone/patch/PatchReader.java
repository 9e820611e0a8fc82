package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Speaker;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.internal.Formula;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Reads and checks a patch, reporting all its mistakes at once. */
public final class PatchReader {
  private static final String RANDOM = "random";

  private static final Type<Object> SEED =
      Types.of(
          "a whole number, or random",
          Types.anyOf(
              Map.of("type", "integer"), Map.of("type", "string", "pattern", "^(random$|=)")),
          PatchReader::readSeed,
          seed -> seed);

  private final Catalog catalog;
  private final Omissions known;
  private final boolean lenient;

  public PatchReader(Catalog catalog) {
    this(catalog, Omissions.NONE, false);
  }

  private PatchReader(Catalog catalog, Omissions known, boolean lenient) {
    this.catalog = catalog;
    this.known = known;
    this.lenient = lenient;
  }

  /**
   * A reader that leaves out each module that cannot be declared, and only what cannot do without
   * it. It is for a text that has been accepted before, whose mistakes come from its files or
   * plug-ins.
   */
  public PatchReader lenient() {
    return new PatchReader(catalog, known, true);
  }

  /** A reader that leaves those modules out untried, and tolerates those other mistakes. */
  public PatchReader without(Omissions omissions) {
    return new PatchReader(catalog, omissions, lenient);
  }

  public Patch read(Path file, List<FlagOverride> changes) throws BadPatch {
    return read(PatchSource.of(file, changes), null);
  }

  public Patch read(String text, Place origin, List<FlagOverride> changes) throws BadPatch {
    return read(new PatchSource(text, origin, changes, List.of()), null);
  }

  /** The seed is used if the patch says {@code random}; if it is null, one is drawn. */
  public Patch read(PatchSource source, @Nullable Long seed) throws BadPatch {
    List<Mistake> mistakes = new ArrayList<>();
    Literal whole = YamlReader.file(source.text(), source.origin(), mistakes);
    if (!(whole instanceof Literal.Fields written)) {
      throw new BadPatch(whole.place(), BadValue.expected("a patch, with 'modules:'", whole).why());
    }
    Literal.Fields document = written;
    for (FlagOverride change : source.flags()) {
      if (change.address().equals(ClusterSettings.LOCAL_MACHINE_ADDRESS)) {
        continue;
      }
      List<String> path = change.keysIn(document);
      try {
        if (change.parts().size() < 2 && !path.equals(List.of("seed"))) {
          throw new BadPatch(change.place(), "expected /module/parameter=value");
        }
        document =
            path.isEmpty() ? document : Literals.set(document, path, change.literal(mistakes));
      } catch (BadPatch e) {
        mistakes.addAll(e.mistakes());
      }
    }
    Patch patch = read(document, source.withEdits(List.of()), seed, null, mistakes);
    return finish(patch, source.edits());
  }

  /** Checks the scenes of a patch that has just been read, and applies the edits. */
  Patch finish(Patch read, List<PatchSource.Edit> edits) throws BadPatch {
    Leniency leniency = new Leniency(known, lenient);
    for (List<PatchSource.Edit> scene : SceneEdits.toTryAlone(read)) {
      try {
        Patch unused = read.edit(scene);
      } catch (BadPatch e) {
        if (!e.mistakes().stream().allMatch(leniency::tolerates)) {
          throw e;
        }
      }
    }
    Patch patch = read.withOtherOmissions(leniency.omissions().others());
    return patch.edit(edits, without(patch.omissions()));
  }

  /** Reads a value from a message. Text that starts with a bracket is parsed as YAML. */
  public static Literal value(String text) throws BadPatch {
    List<Mistake> mistakes = new ArrayList<>();
    Literal value = YamlReader.flag(text, Place.MESSAGE, mistakes);
    if (!mistakes.isEmpty()) {
      throw new BadPatch(mistakes);
    }
    return value;
  }

  /** For an edit, what has not changed is reused from the previous patch. */
  Patch read(
      Literal.Fields document,
      PatchSource source,
      @Nullable Long drawnSeed,
      @Nullable Patch previous,
      List<Mistake> mistakes)
      throws BadPatch {
    Section keys = new Section(document, mistakes);
    Patch patch = declare(keys, source, drawnSeed, previous, mistakes);
    keys.refuseUnknownKeys();
    if (!mistakes.isEmpty()) {
      throw new BadPatch(GraphReader.rootCauses(mistakes));
    }
    return patch;
  }

  /** Declares and reads every top-level key. The result is valid only if no mistake was added. */
  Patch declare(
      Section keys,
      PatchSource source,
      @Nullable Long drawnSeed,
      @Nullable Patch previous,
      List<Mistake> mistakes)
      throws BadPatch {
    checkFormat(keys);
    Literal.Fields document = keys.fields();
    Object written =
        keys.get(
            "seed",
            SEED,
            1L,
            "The same seed gives the same piece; 'random' draws one at the start.");
    long seed =
        written instanceof Long number
            ? number
            : drawnSeed != null ? drawnSeed : new SplittableRandom().nextInt(1 << 24);
    TempoSettings tempo = TempoSettings.readFrom(keys);
    Literal.Fields server =
        tempo.addTo(mapping(keys, Catalog.MASTER, "The master controls at the start.", mistakes));
    List<Speaker> speakers = AudioSettings.readSpeakers(keys);
    AudioSettings audio =
        keys.section(
            "audio",
            "The sound card and the clock.",
            each -> AudioSettings.read(each, speakers, server));
    ClusterSettings cluster = ClusterSettings.read(keys, source);
    SyncSettings.checkMachine(keys, cluster);
    OscSettings osc =
        keys.section(
            "osc",
            "Where OSC comes in, and who may send it.",
            each -> OscSettings.read(each, cluster));

    HttpSettings http =
        keys.section("http", "The page and OSCQuery.", each -> HttpSettings.read(each, osc));

    Literal.Fields modules = mapping(keys, "modules", "The modules, by name.", mistakes);
    if (modules.values().isEmpty() && !keys.isMisspelt("modules")) {
      keys.refuse("modules", "a patch needs 'modules', with at least one in it");
    }
    Leniency leniency = new Leniency(known, lenient);
    Composition composition = compose(keys, modules, source, previous, mistakes);
    FolderListings listings = new FolderListings(source);
    GraphReader graph =
        new GraphReader(
            composition.modules(),
            catalog,
            audio,
            reusable(previous, composition),
            leniency,
            new ExpandedModules(composition),
            listings);
    Map<String, ModulePlan> plans = graph.read(server);
    int intolerable = mistakes.size();
    mistakes.addAll(graph.followMistakes());
    List<Patch.PermanentStream> streams =
        keys.sections(
            "streams",
            null,
            "Frames that are always sent.",
            each -> stream(each, graph.resolver(), cluster));
    List<ControlBinding> controls =
        keys.sections(
            "controls",
            null,
            "Someone else's layout or controller.",
            each -> ControlBinding.read(each, graph.resolver(), cluster));
    SceneTable scenes =
        previous == null || lenient || !previous.composition().hasSameNames(composition)
            ? SceneTable.read(keys, plans, graph.resolver())
            : SceneTable.recheck(keys, previous, plans, graph.resolver());
    keys.append("when", composition.rules().stream().map(Composition.Rule::literal).toList());
    int beforeRules = mistakes.size();
    Automation automation = Automation.read(keys, graph.resolver(), scenes, http);
    List<Mistake> inRules = mistakes.subList(beforeRules, mistakes.size());
    List<Mistake> worded = ExpansionMistakes.inRules(composition.rules(), inRules);
    inRules.clear();
    mistakes.addAll(worded);
    mistakes.subList(intolerable, mistakes.size()).removeIf(leniency::tolerates);
    mistakes.addAll(graph.mistakes());
    if (streams.size() + osc.clients().size() > OscSettings.MAX_SUBSCRIBERS) {
      keys.refuse("streams", "streams and clients together pass the limit of 64 subscribers");
    }
    PlacementPlanner planner = new PlacementPlanner(graph.withFormulas(), cluster, keys);
    return new Patch(
        seed,
        audio,
        tempo,
        osc,
        http,
        cluster,
        plans,
        mistakes.isEmpty()
            ? planner.place(streams, automation, seed, audio, catalog)
            : Placement.allLocal(plans),
        streams,
        controls,
        automation,
        source.withIncludes(listings.addTo(composition.includes().texts(), plans.values())),
        keys.written(),
        document,
        composition,
        catalog,
        leniency.omissions().withOthers(previous == null ? List.of() : known.others()));
  }

  private static Literal.Fields mapping(
      Section keys, String key, String help, List<Mistake> mistakes) {
    Literal literal = keys.raw(key, Map.of(), help);
    return literal == null
        ? Literals.emptyFields(keys.place(key))
        : new Section(literal, mistakes).fields();
  }

  private static Optional<Patch.PermanentStream> stream(
      Section keys, PortResolver resolver, ClusterSettings cluster) {
    PortRef source =
        keys.named(
            "from",
            resolver::port,
            "What to send: a module, or module.port. Of a sound, its meter.");
    keys.requireOneOf("from");
    Endpoint to = keys.require("to", EndpointType.HOST_AND_PORT, "Where to send it.");
    StreamStyle style = StreamStyle.read(keys);
    return !cluster.includesLocalMachine(keys) || source == null || to == null
        ? Optional.empty()
        : Optional.of(new Patch.PermanentStream(source, to, style));
  }

  private static Object readSeed(Literal literal) throws BadValue {
    if (Formula.isSetting(literal)) {
      return Math.round(
          new NumberType(Range.whole(-(1L << 52), 1L << 52), Unit.NONE).read(literal));
    }
    String text = Names.canonical(literal.text("a whole number, or random"));
    try {
      return text.equals(RANDOM) ? RANDOM : Long.valueOf(text);
    } catch (NumberFormatException e) {
      throw BadValue.expected("a whole number, or random", literal);
    }
  }

  /** Writes out the copies and groups, with the edits and the remaining flags. */
  private Composition compose(
      Section keys,
      Literal.Fields modules,
      PatchSource source,
      @Nullable Patch previous,
      List<Mistake> mistakes)
      throws BadPatch {
    keys.raw(Includes.KEY, Includes.SCHEMA, Includes.HELP);
    keys.raw(GroupLibrary.KEY, Schema.GROUPS, GroupLibrary.HELP);
    List<ValueOverride> overrides = new ArrayList<>();
    for (FlagOverride flag : source.flags()) {
      if (flag.parts().size() > 1 && flag.keysIn(keys.fields()).isEmpty()) {
        try {
          overrides.add(
              new ValueOverride(new ModulePath(flag.parts()), flag.literal(mistakes), true));
        } catch (BadPatch e) {
          mistakes.addAll(e.mistakes());
        }
      }
    }
    for (PatchSource.Edit edit : source.edits()) {
      overrides.add(new ValueOverride(ModulePath.ofAddress(edit.address()), edit.value(), false));
    }
    Includes.Result includes =
        previous == null
            ? Includes.read(keys.fields(), source, catalog)
            : previous.composition().includes();
    return Expansion.of(modules, includes, overrides, catalog, mistakes);
  }

  /**
   * The plans that an edited patch may keep. If names lead elsewhere now, only those without
   * sources.
   */
  private static Map<String, ModulePlan> reusable(
      @Nullable Patch previous, Composition composition) {
    Map<String, ModulePlan> plans = new HashMap<>(previous == null ? Map.of() : previous.modules());
    if (previous != null && !previous.composition().hasSameNames(composition)) {
      plans
          .values()
          .removeIf(plan -> plan.sources().findAny().isPresent() || plan.voicePlan() != null);
    }
    return plans;
  }

  /** Refuses a file that a later release has to read. */
  static void checkFormat(Section keys) throws BadPatch {
    int format =
        keys.get(
            "cellophone",
            Types.whole(1, 1_000_000),
            Patch.FORMAT,
            "The version of the patch format.");
    if (format > Patch.FORMAT) {
      throw new BadPatch(
          keys.place("cellophone"),
          "this patch is in format " + format + ", and needs a newer Cellophone");
    }
  }
}
