package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.api.Shape;
import cellophone.recordings.RecordingSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A piece, checked and ready to build.
 *
 * @param modules by canonical name, each after its sources; the last is {@link Catalog#MASTER}
 * @param streams only those of this machine
 * @param controls only those of this machine
 * @param settings the keys other than the modules, in canonical form
 * @param document the parsed source, with those flags and edits applied that the composition does
 *     not apply
 * @param composition how the modules came of copies and groups
 * @param omissions what is in the source but not in this patch; none unless it was read leniently
 */
public record Patch(
    long seed,
    AudioSettings audio,
    TempoSettings tempo,
    OscSettings osc,
    HttpSettings http,
    ClusterSettings cluster,
    Map<String, ModulePlan> modules,
    Placement placement,
    List<PermanentStream> streams,
    List<ControlBinding> controls,
    Automation automation,
    PatchSource source,
    Map<String, Object> settings,
    Literal.Fields document,
    Composition composition,
    Catalog catalog,
    Omissions omissions) {
  /** The version of the patch format that this release writes. It reads all up to it. */
  public static final int FORMAT = 1;

  /** Frames that are always sent to one receiver. */
  public record PermanentStream(PortRef from, Endpoint to, StreamStyle style) {}

  /** The same piece with one setting of one module changed. */
  public Patch edit(String module, String key, Literal value) throws BadPatch {
    return edit(List.of(editOf(module, key, value)));
  }

  /** One edit, to be applied together with others. */
  public PatchSource.Edit editOf(String module, String key, Literal value) {
    return new PatchSource.Edit(module, key, value, Literals.toPlain(literal(module, key)));
  }

  /** The same piece with all those edits, which takes no longer than one. */
  public Patch edit(List<PatchSource.Edit> edits) throws BadPatch {
    return edit(edits, reader());
  }

  /** An edit of a module that is left out is only kept, for when that comes back. */
  Patch edit(List<PatchSource.Edit> edits, PatchReader reader) throws BadPatch {
    Literal.Fields changed = document;
    PatchSource editedSource = source;
    for (PatchSource.Edit edit : edits) {
      if (edit.module().equals(Catalog.MASTER)) {
        changed = Literals.set(changed, List.of(Catalog.MASTER, edit.key()), edit.value());
      } else if (!modules.containsKey(edit.module())
          && !omissions.has(edit.module())
          && composition.depth(ModulePath.parse(edit.module())) == 0) {
        // Inside a group, another of the edits may yet make the module.
        throw new BadPatch(source.origin(), "there is no module '" + edit.module() + "'");
      }
      // The later word wins, also where a group's parameter and a setting that it feeds disagree.
      Set<String> outdated = composition.dependents(edit.address());
      editedSource =
          editedSource
              .withEdits(
                  editedSource.edits().stream()
                      .filter(each -> outdated.isEmpty() || !outdated.contains(each.address()))
                      .toList())
              .with(edit);
    }
    return edits.isEmpty()
        ? this
        : reader.read(changed, editedSource, seed, this, new ArrayList<>());
  }

  /** The same piece without the edits of those canonical addresses. */
  public Patch withoutEditsAt(Set<String> addresses) throws BadPatch {
    List<PatchSource.Edit> rest =
        source.edits().stream().filter(edit -> !addresses.contains(edit.address())).toList();
    return rest.equals(source.edits())
        ? this
        : reader().read(document, source.withEdits(rest), seed, this, new ArrayList<>());
  }

  private PatchReader reader() {
    return new PatchReader(catalog).without(omissions);
  }

  /** The same piece without that module, and without what cannot do without it. */
  public Patch without(String module, Mistake cause) throws BadPatch {
    Map<String, Mistake> causes = new TreeMap<>(omissions.causes());
    causes.put(module, cause);
    return new PatchReader(catalog)
        .without(omissions.withCauses(causes))
        .lenient()
        .read(document, source, seed, this, new ArrayList<>());
  }

  /** The files that the modules which are left out name, as they are now. */
  public List<FileDigest> omittedFiles() {
    return document.get("modules") instanceof Literal.Fields written
        ? omissions.causes().keySet().stream()
            .map(written::get)
            .filter(Objects::nonNull)
            .flatMap(FileDigest::findIn)
            .toList()
        : List.of();
  }

  /** Tries all that is left out again. The files of the modules that play are not read again. */
  public Patch retry() throws BadPatch {
    Omissions reduced =
        new Omissions(
            Omissions.NONE.causes(), Omissions.NONE.dependents(), omissions.reduced(), List.of());
    PatchReader reader = new PatchReader(catalog).without(reduced).lenient();
    return reader.finish(
        reader.read(document, source, seed, this, new ArrayList<>()),
        source.edits().stream().filter(edit -> omissions.has(edit.module())).toList());
  }

  /**
   * A reader for another text of this patch. What is left out stays so, unless that text changes
   * it.
   */
  public PatchReader readerFor(PatchSource next) throws BadPatch {
    Map<String, Mistake> causes = new TreeMap<>(omissions.causes());
    if (!causes.isEmpty()) {
      Map<String, Object> before = source.writtenModules(catalog);
      Map<String, Object> after = next.writtenModules(catalog);
      causes.keySet().removeIf(key -> !Objects.equals(before.get(key), after.get(key)));
    }
    return new PatchReader(catalog).without(omissions.withCauses(causes));
  }

  Patch withOtherOmissions(List<Mistake> more) {
    return new Patch(
        seed,
        audio,
        tempo,
        osc,
        http,
        cluster,
        modules,
        placement,
        streams,
        controls,
        automation,
        source,
        settings,
        document,
        composition,
        catalog,
        omissions.withOthers(more));
  }

  /**
   * Applies edits made to an earlier version of the file. An edit is dropped if it no longer fits,
   * or if the file's own value at its place has changed.
   */
  public Patch withEditsThatFit(List<PatchSource.Edit> edits) {
    // An edit inside a group was made to what the edits of the group's parameters had left there.
    Map<Integer, List<PatchSource.Edit>> byDepth = new TreeMap<>();
    for (PatchSource.Edit edit : edits) {
      ModulePath module = ParameterPath.ofAddress(edit.address()).orElseThrow().module();
      byDepth.computeIfAbsent(composition.depth(module), depth -> new ArrayList<>()).add(edit);
    }
    Patch patch = this;
    for (List<PatchSource.Edit> level : byDepth.values()) {
      patch = patch.withThoseThatFit(level);
    }
    return patch;
  }

  private Patch withThoseThatFit(List<PatchSource.Edit> edits) {
    List<PatchSource.Edit> applicable = edits.stream().filter(this::isUnchangedAt).toList();
    return tryEdit(applicable)
        .orElseGet(
            () -> {
              Patch patch = this;
              for (PatchSource.Edit edit : applicable) {
                patch = patch.tryEdit(List.of(edit)).orElse(patch);
              }
              return patch;
            });
  }

  private boolean isUnchangedAt(PatchSource.Edit edit) {
    if (!omissions.has(edit.module())) {
      return modules.containsKey(edit.module())
          && Literals.toPlain(literal(edit.module(), edit.key())).equals(edit.replaced());
    }
    // A default voice is not in the document, so a value inside a voice cannot be compared.
    return ParameterPath.parse(edit.key()).isInner()
        || (composition.modules().get(edit.module()) instanceof Literal.Fields fields
            && Literals.toPlain(fields.get(edit.key())).equals(edit.replaced()));
  }

  private Optional<Patch> tryEdit(List<PatchSource.Edit> edits) {
    try {
      return Optional.of(edit(edits));
    } catch (BadPatch doesNotFit) {
      return Optional.empty();
    }
  }

  /** What the patch writes for a parameter; null if it is left out. */
  public @Nullable Literal literal(String module, String parameter) {
    return module(module).literal(ParameterPath.parse(parameter));
  }

  /**
   * Reads another machine's source leniently, keeping this machine's sound card and ports. The
   * source must have the same origin as this patch's.
   */
  public Patch adopt(PatchSource theirs, long theirSeed) throws BadPatch {
    return new PatchReader(catalog)
        .lenient()
        .read(
            theirs.withFlags(
                Stream.concat(
                        theirs.flags().stream().filter(flag -> !flag.isLocal()),
                        source.flags().stream().filter(FlagOverride::isLocal))
                    .toList()),
            theirSeed);
  }

  /** Adds flags that fix this machine's sound card and ports, whatever a later text says. */
  public Patch withLocalSettingsPinned(int oscPort, int httpPort) throws BadPatch {
    List<FlagOverride> flags = new ArrayList<>(source.flags());
    new TreeMap<String, Object>(
            Map.of(
                "/audio/device", audio.device(),
                "/audio/channels", audio.channels(),
                "/osc/host", osc.host(),
                "/osc/port", oscPort,
                "/http/port", httpPort))
        .forEach(
            (address, value) -> flags.add(new FlagOverride("--node", address, value.toString())));
    return reader().lenient().read(source.withFlags(flags), seed);
  }

  /** The first key in which the other patch differs and which cannot change without a restart. */
  public Optional<String> keyNeedingRestart(Patch other) {
    return List.of("audio", "osc.host", "osc.port", "http.port", "cluster").stream()
        .filter(key -> !Objects.equals(setting(key), other.setting(key)))
        .findFirst();
  }

  private @Nullable Object setting(String key) {
    Object value = settings;
    for (String part : key.split("\\.", -1)) {
      value = value instanceof Map<?, ?> map ? map.get(part) : null;
    }
    return value;
  }

  /** The file's name, without its folder and extension. */
  public String title() {
    return source.origin().source().replaceFirst(".*[/\\\\]", "").replaceFirst("\\.\\w+$", "");
  }

  /** Also finds the modules that the server adds by itself. */
  public ModulePlan module(String key) {
    return requireNonNull(modules.getOrDefault(key, placement.modules().get(key)), key);
  }

  /** The patch's own modules that one follows or reads in formulas, inside its voices too. */
  public Stream<ModulePlan> followedBy(ModulePlan reader) {
    return reader
        .followed()
        .map(source -> module(placement.beforeRelay(source).module()))
        .flatMap(source -> source.isHidden() ? followedBy(source) : Stream.of(source));
  }

  public Shape<?> shape(PortRef source) {
    return module(source.module()).output(source.port()).orElseThrow().shape();
  }

  /** Resolves the names that users give to outputs. */
  public PortResolver resolver() {
    return new PortResolver(
        (name, where) -> {
          ModulePlan plan = modules.get(name);
          if (plan == null) {
            throw PortResolver.noSuchModule(name, modules.keySet(), where);
          }
          return plan;
        },
        modules.keySet(),
        composition,
        composition.scope());
  }

  /**
   * Whether the patch sets a tempo, or counts anything in beats. If not, surfaces do not show one.
   */
  public boolean usesTempo() {
    return tempo.isGiven()
        || module(Catalog.MASTER).fields().values().keySet().stream()
            .anyMatch(key -> TempoModule.takes(module(Catalog.MASTER), key))
        || Literals.all(document).anyMatch(TempoSettings::mentionsBeats);
  }

  /** The recordings that its modules name with {@code files}. */
  public Stream<RecordingSet> recordings() {
    return modules.values().stream().flatMap(ModulePlan::recordings);
  }

  /** Whether anything is wired to the sound card of any machine. */
  public boolean hasOutput() {
    return !module(Catalog.MASTER).inputs().get(0).sources().isEmpty();
  }

  /** Whether anything is wired to this machine's sound card. */
  public boolean hasLocalOutput() {
    return module(Catalog.MASTER).inputs().get(0).sources().stream()
        .anyMatch(output -> !placement.remote().contains(output.module()));
  }

  public List<Mistake> warnings() {
    return Stream.concat(
            modules.values().stream().flatMap(plan -> plan.warnings().stream()),
            Stream.of(
                    automation.schedule().warnings().stream(),
                    automation.sceneTable().warnings().stream(),
                    automation.form().warningsIn(this),
                    automation.staff().warningsIn(this),
                    OwnPort.warnings(this),
                    TakenAddresses.warnings(this))
                .flatMap(each -> each))
        .toList();
  }
}
