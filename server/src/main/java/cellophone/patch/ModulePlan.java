package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Shape;
import cellophone.api.Speaker;
import cellophone.support.Json;
import java.util.ArrayList;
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
 * @param follows by the name of the parameter
 * @param bytes its state and working memory, without its rings
 * @param speakers those of the patch, if it has asked for them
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
    long bytes,
    List<Mistake> warnings,
    @Nullable VoicePlan voicePlan,
    List<FileDigest> files,
    List<Speaker> speakers) {

  /**
   * An input port.
   *
   * @param shape null where an optional input is left open
   * @param perSource one input for each source, where the module keeps them apart; else empty
   */
  public record Input(
      String name,
      List<Class<? extends Frame>> kinds,
      boolean required,
      List<PortRef> sources,
      @Nullable Shape<?> shape,
      List<Input> perSource,
      String help) {
    private Input reading(UnaryOperator<PortRef> instead) {
      return new Input(
          name, kinds, required, sources.stream().map(instead).toList(), shape, perSource, help);
    }
  }

  /** An output port. */
  public record Output(String name, Shape<?> shape, String help) {}

  /** In an array that a module keeps as state. */
  public static int bytesPerElement(Class<?> arrayType) {
    return switch (String.valueOf(arrayType.getComponentType())) {
      case "boolean", "byte" -> 1;
      case "short", "char" -> 2;
      case "int", "float" -> 4;
      case "long", "double" -> 8;
      default -> throw new IllegalArgumentException("a state array must hold primitives");
    };
  }

  /** What the patch gives that parameter, or else its default. */
  public @Nullable Object setting(String name) {
    return ((Parameter.Settable) parameter(name).orElseThrow()).value();
  }

  /** Whether it runs block by block, as all with an audio port do. */
  public boolean isAudio() {
    return type instanceof Catalog.AudioStageIoType
        || outputs.stream().anyMatch(output -> output.shape.kind() == Audio.class)
        || inputs.stream().anyMatch(in -> in.shape != null && in.shape.kind() == Audio.class);
  }

  /** The inputs as they are built. */
  public List<Input> expandedInputs() {
    return inputs.stream()
        .flatMap(input -> input.perSource.isEmpty() ? Stream.of(input) : input.perSource.stream())
        .toList();
  }

  /** The canonical path, relative to the patch or to the module that holds this one. */
  public ModulePath path() {
    return ModulePath.of(key);
  }

  /** The same path as the patch spells it. */
  public ModulePath spelledPath() {
    return ModulePath.of(name);
  }

  /** The module at a path relative to this one. The empty path leads to this module. */
  public Optional<ModulePlan> inner(ModulePath path) {
    return path.isEmpty()
        ? Optional.of(this)
        : child(path.first()).flatMap(child -> child.inner(path.rest()));
  }

  private Optional<ModulePlan> child(String childKey) {
    return Optional.ofNullable(voicePlan).map(voice -> voice.modules().get(childKey));
  }

  /**
   * Reads the parts of an address that come after this module's name: as many inner modules as
   * match, and then one name. Whether that names a parameter is not checked.
   */
  public ParameterPath leadingParameter(ModulePath parts) {
    return child(parts.first())
        .map(child -> child.path().resolve(child.leadingParameter(parts.rest())))
        .orElse(ModulePath.EMPTY.parameter(parts.first()));
  }

  /** What the patch writes for a parameter of this module or of an inner one; null if nothing. */
  @Nullable Literal literal(ParameterPath path) {
    return inner(path.module()).map(owner -> owner.fields.get(path.name())).orElse(null);
  }

  /** Whether that live number has something to follow, in the patch or within a voice. */
  public boolean isFollowing(String parameter) {
    ParameterPath path = ParameterPath.parse(parameter);
    return follows.containsKey(parameter)
        || child(path.module().first())
            .filter(child -> child.isFollowing(path.rest().toString()))
            .isPresent();
  }

  public Optional<Input> input(String name) {
    return Stream.concat(inputs.stream(), expandedInputs().stream())
        .filter(input -> input.name.equals(name))
        .findFirst();
  }

  public Optional<Output> output(String name) {
    return outputs.stream().filter(output -> output.name.equals(name)).findFirst();
  }

  public Optional<Parameter> parameter(String name) {
    return parameters.stream().filter(parameter -> parameter.name().equals(name)).findFirst();
  }

  /** Whether a module built from the other plan can go on under this one. */
  public boolean buildsSameAs(ModulePlan other) {
    return type.equals(other.type) && shaping().equals(other.shaping());
  }

  /**
   * Tells apart the modules whose saved states do not fit each other. Defaults stay out of it,
   * since a later release may have more of them.
   */
  public String fingerprint() {
    List<Object> parts = new ArrayList<>(List.of(type.name()));
    Stream.concat(expandedInputs().stream().map(Input::shape), outputs.stream().map(Output::shape))
        .filter(Objects::nonNull)
        .forEach(
            shape ->
                parts.add(List.of(shape.kindName(), shape.size(), shape.width(), shape.states())));
    files.forEach(file -> parts.add(file.digest()));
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
    files.forEach(file -> shaping.add(file.digest()));
    expandedInputs().forEach(input -> shaping.add(input.shape));
    outputs.forEach(output -> shaping.add(output.shape));
    for (Parameter parameter : parameters) {
      if (parameter instanceof Parameter.Setting<?> setting) {
        shaping.add(setting.name());
        shaping.add(setting.shaping(setting.value()));
      }
    }
    return shaping;
  }

  /** All that it reads, by an input or by following. */
  Stream<PortRef> sources() {
    return Stream.concat(
        inputs.stream().flatMap(input -> input.sources.stream()),
        new TreeMap<>(follows).values().stream().map(Follow::source));
  }

  /** The same, with other sources in the place of its own. */
  ModulePlan reading(UnaryOperator<PortRef> instead) {
    Map<String, Follow> moved = new HashMap<>(follows);
    moved.replaceAll((parameter, follow) -> follow.from(instead.apply(follow.source())));
    return wired(inputs.stream().map(input -> input.reading(instead)).toList(), moved);
  }

  ModulePlan following(Map<String, Follow> found) {
    return wired(inputs, found);
  }

  private ModulePlan wired(List<Input> read, Map<String, Follow> found) {
    return new ModulePlan(
        name,
        key,
        type,
        fields,
        read,
        outputs,
        parameters,
        Map.copyOf(found),
        bytes,
        warnings,
        voicePlan,
        files,
        speakers);
  }
}
