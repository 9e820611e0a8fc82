package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import cellophone.api.Shape;
import cellophone.api.Speaker;
import cellophone.api.Values;
import cellophone.recordings.RecordingSet;
import cellophone.support.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One module of a patch, declared and checked but not yet built.
 *
 * @param name as the patch spells it
 * @param key the canonical form of the name
 * @param follows by the name of the following parameter
 * @param bytes the size of its state and working memory, without its rings
 * @param stateBytes the part of that which is declared as state
 * @param sharedBytes further memory that it may have in common with other modules, by a key
 * @param voicePlan null unless the module has voices
 * @param speakers the patch's speakers if the module has asked for them; otherwise empty
 */
public record ModulePlan(
    String name,
    String key,
    ModuleType type,
    Literal.Fields fields,
    List<Input> inputs,
    List<Output> outputs,
    List<Parameter> parameters,
    Map<String, Follow> follows,
    FormulaPlan formulas,
    long bytes,
    long stateBytes,
    Map<Object, Long> sharedBytes,
    List<Mistake> warnings,
    @Nullable VoicePlan voicePlan,
    List<FileDigest> files,
    List<Speaker> speakers) {

  /** Outputs that types have gained since a release, whose states must still fit them. */
  private static final List<String> LATER_OUTPUTS = List.of("camus.marks", "sweep.marks");

  /**
   * An input port.
   *
   * @param shape null if an optional input is not connected
   * @param perSource one input per source if the module reads its sources separately; otherwise
   *     empty
   */
  public record Input(
      String name,
      List<Class<? extends Frame>> kinds,
      boolean required,
      List<PortRef> sources,
      @Nullable Shape<?> shape,
      List<Input> perSource,
      String help) {
    /** Whether its frames are the values of several sources, end to end. */
    public boolean isJoined() {
      return sources.size() > 1 && shape != null && shape.kind() == Values.class;
    }

    private Input withSources(UnaryOperator<PortRef> replacement) {
      return new Input(
          name,
          kinds,
          required,
          sources.stream().map(replacement).toList(),
          shape,
          perSource,
          help);
    }
  }

  /** An output port. */
  public record Output(String name, Shape<?> shape, String help) {}

  /** The size of one element of a state array. */
  public static int bytesPerElement(Class<?> arrayType) {
    return switch (String.valueOf(arrayType.getComponentType())) {
      case "boolean", "byte" -> 1;
      case "short", "char" -> 2;
      case "int", "float" -> 4;
      case "long", "double" -> 8;
      default -> throw new IllegalArgumentException("a state array must hold primitives");
    };
  }

  /** The parameter's value in the patch, or else its default. */
  public @Nullable Object setting(String name) {
    return ((Parameter.Settable) parameter(name).orElseThrow()).value();
  }

  /**
   * Whether it stands for a formula in a {@code from}. It then has no address, and its name is the
   * formula.
   */
  public boolean isHidden() {
    return type instanceof FormulaModule.Inline;
  }

  /** Whether the module runs in the audio stage, as every module with an audio port does. */
  public boolean isAudio() {
    return type instanceof Catalog.AudioStageIoType
        || outputs.stream().anyMatch(output -> output.shape.kind() == Audio.class)
        || inputs.stream().anyMatch(in -> in.shape != null && in.shape.kind() == Audio.class);
  }

  /** Whether it, or a module in its voices, runs code that does not ship with Cellophone. */
  public boolean runsForeignCode() {
    return type instanceof Catalog.HostType
        || !Catalog.isShipped(type.getClass())
        || (voicePlan != null && voicePlan.runsForeignCode());
  }

  /** What it counts for against the limit of modules, with each voice's. A group's use is none. */
  int writtenModules() {
    if (type instanceof GroupType || type instanceof JoinedInput) {
      return 0;
    }
    return voicePlan == null
        ? 1
        : 1
            + voicePlan.count()
                * voicePlan.modulesWithoutNote().mapToInt(ModulePlan::writtenModules).sum();
  }

  /** The inputs as the engine builds them, with those that are read per source split up. */
  public List<Input> expandedInputs() {
    return inputs.stream()
        .flatMap(input -> input.perSource.isEmpty() ? Stream.of(input) : input.perSource.stream())
        .toList();
  }

  /** The canonical path, relative to the patch or to the module that holds this one. */
  public ModulePath path() {
    return ModulePath.parse(key);
  }

  /** The same path as the patch spells it. */
  public ModulePath spelledPath() {
    return ModulePath.parse(name);
  }

  /** The module at a path relative to this one. The empty path leads to this module. */
  public Optional<ModulePlan> inner(ModulePath path) {
    return path.isEmpty() ? Optional.of(this) : child(path.toString());
  }

  private Optional<ModulePlan> child(String childKey) {
    return Optional.ofNullable(voicePlan).map(voice -> voice.modules().get(childKey));
  }

  /**
   * Reads the parts of an address that come after this module's name: as many inner modules as
   * match, and then one name. Whether that names a parameter is not checked.
   */
  public ParameterPath leadingParameter(ModulePath parts) {
    ModulePath owner = parts.longestPrefix(inner -> child(inner).isPresent());
    return owner.parameter(parts.after(owner).first());
  }

  /** What the patch writes for a parameter of this module or of an inner one; null if nothing. */
  public @Nullable Literal literal(ParameterPath path) {
    return inner(path.module()).map(owner -> owner.fields.get(path.name())).orElse(null);
  }

  /** Whether the patch gives that live number something to follow, even if that is left out. */
  public boolean isFollowing(String parameter) {
    return literal(ParameterPath.parse(parameter)) instanceof Literal.Fields
        && parameter(parameter).orElse(null) instanceof Parameter.Numeric;
  }

  /** The {@code from} of that live number, as the patch writes it. */
  public Optional<String> followedText(String parameter) {
    return isFollowing(parameter)
            && literal(ParameterPath.parse(parameter)) instanceof Literal.Fields follow
            && follow.get("from") instanceof Literal.Text from
        ? Optional.of(from.value().strip())
        : Optional.empty();
  }

  /**
   * The recordings that its settings name, and those of its voices. A group only passes its own on.
   */
  public Stream<RecordingSet> recordings() {
    return parameters.stream()
        .map(each -> each instanceof Parameter.Setting<?> setting ? setting.value() : null)
        .filter(value -> value instanceof RecordingSet && !(type instanceof GroupType))
        .map(RecordingSet.class::cast);
  }

  public Optional<Input> input(String name) {
    return Stream.concat(inputs.stream(), expandedInputs().stream())
        .filter(input -> input.name.equals(name))
        .findFirst();
  }

  public Optional<Output> output(String name) {
    return outputs.stream().filter(output -> output.name.equals(name)).findFirst();
  }

  /** Its first output that gives a grid. */
  public Optional<PortRef> gridPort() {
    return outputs.stream()
        .filter(output -> output.shape().kind() == Grid.class)
        .findFirst()
        .map(output -> new PortRef(key, output.name()));
  }

  public Optional<Parameter> parameter(String name) {
    return parameters.stream().filter(parameter -> parameter.name().equals(name)).findFirst();
  }

  /**
   * Whether a module built from the other plan can keep running under this one, without a rebuild.
   */
  public boolean buildsSameAs(ModulePlan other) {
    return type.equals(other.type) && shaping().equals(other.shaping());
  }

  /**
   * A digest that differs between modules whose saved states do not fit each other. It is stored in
   * snapshots. Defaults are left out, since a later release may add parameters.
   */
  public String fingerprint() {
    List<Object> parts = new ArrayList<>(List.of(type.name()));
    Stream<Output> original =
        outputs.stream().filter(each -> !LATER_OUTPUTS.contains(type.name() + "." + each.name()));
    Stream.concat(expandedInputs().stream().map(Input::shape), original.map(Output::shape))
        .filter(Objects::nonNull)
        .forEach(
            shape ->
                parts.add(List.of(shape.kindName(), shape.size(), shape.width(), shape.states())));
    files.forEach(file -> parts.add(file.digest()));
    formulas.sources().forEach(source -> parts.add(source.shape().size()));
    Map<String, Object> given = new TreeMap<>();
    for (Parameter parameter : parameters) {
      if (parameter instanceof Parameter.Setting<?> setting && fields.get(setting.name()) != null) {
        given.put(setting.name(), requireNonNullElse(setting.shaping(setting.value()), ""));
      }
    }
    given.values().removeIf(""::equals);
    parts.add(given);
    return Json.digest(parts);
  }

  private List<@Nullable Object> shaping() {
    List<@Nullable Object> shaping = new ArrayList<>();
    shaping.add(voicePlan == null ? null : voicePlan.shaping());
    shaping.add(speakers);
    shaping.add(formulas);
    files.forEach(file -> shaping.add(List.of(file.digest(), file.modified())));
    expandedInputs().forEach(input -> shaping.add(Arrays.asList(input.shape, input.isJoined())));
    outputs.forEach(output -> shaping.add(output.shape));
    for (Parameter parameter : parameters) {
      if (parameter instanceof Parameter.Setting<?> setting) {
        shaping.add(setting.name());
        shaping.add(setting.shaping(setting.value()));
      }
    }
    return shaping;
  }

  /** Every port that the module reads, through an input, by following or in a formula. */
  public Stream<PortRef> sources() {
    return Stream.concat(inputs.stream().flatMap(input -> input.sources.stream()), followed());
  }

  /** The ports that the module follows, or reads in a formula. */
  public Stream<PortRef> followed() {
    return Stream.concat(
        new TreeMap<>(follows).values().stream().map(Follow::source),
        formulas.wiredSources().map(FormulaPlan.Source::port));
  }

  /** A copy with each source replaced. */
  ModulePlan withSources(UnaryOperator<PortRef> replacement) {
    return copy(
            inputs.stream().map(input -> input.withSources(replacement)).toList(),
            follows,
            formulas.withSources(source -> source.withPort(replacement.apply(source.port()))),
            voicePlan)
        .withFollows(follow -> follow.withSource(replacement.apply(follow.source())));
  }

  /** A copy in which each input, in order, reads one of those ports. */
  ModulePlan withInputsFrom(List<PortRef> sources) {
    List<Input> wired = new ArrayList<>();
    for (Input input : inputs) {
      wired.add(
          new Input(
              input.name,
              input.kinds,
              input.required,
              List.of(sources.get(wired.size())),
              input.shape,
              input.perSource,
              input.help));
    }
    return copy(List.copyOf(wired), follows, formulas, voicePlan);
  }

  /** The plan of another copy of the same module. */
  ModulePlan copyAs(String other, Literal.Fields keys, List<Input> read, List<Parameter> values) {
    return new ModulePlan(
        other,
        Names.canonical(other),
        type,
        keys,
        List.copyOf(read),
        outputs,
        List.copyOf(values),
        follows,
        formulas,
        bytes,
        stateBytes,
        sharedBytes,
        warnings,
        voicePlan,
        files,
        speakers);
  }

  ModulePlan withPorts(List<Input> in, List<Output> out) {
    return new ModulePlan(
        name,
        key,
        type,
        fields,
        in,
        out,
        parameters,
        follows,
        formulas,
        bytes,
        stateBytes,
        sharedBytes,
        warnings,
        voicePlan,
        files,
        speakers);
  }

  ModulePlan withFollows(UnaryOperator<Follow> replacement) {
    Map<String, Follow> replaced = new HashMap<>(follows);
    replaced.replaceAll((parameter, follow) -> replacement.apply(follow));
    return withLinks(replaced, formulas, voicePlan);
  }

  /** A copy with what {@link SourceLinker} has found. */
  ModulePlan withLinks(Map<String, Follow> found, FormulaPlan bound, @Nullable VoicePlan voice) {
    return copy(inputs, found, bound, voice);
  }

  private ModulePlan copy(
      List<Input> read, Map<String, Follow> found, FormulaPlan bound, @Nullable VoicePlan voice) {
    return new ModulePlan(
        name,
        key,
        type,
        fields,
        read,
        outputs,
        parameters,
        Map.copyOf(found),
        bound,
        bytes,
        stateBytes,
        sharedBytes,
        warnings,
        voice,
        files,
        speakers);
  }
}
