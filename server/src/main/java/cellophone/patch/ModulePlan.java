package cellophone.patch;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One module of a patch, declared and checked but not yet built.
 *
 * @param name as the patch spells it
 * @param key the canonical form of the name
 * @param follows by the name of the parameter
 * @param bytes its state and working memory, without its rings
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
    List<Mistake> warnings) {

  /**
   * An input port.
   *
   * @param shape null where an optional input is left open
   */
  public record Input(
      String name,
      List<Class<? extends Frame>> kinds,
      boolean required,
      List<Source> sources,
      @Nullable Shape<?> shape,
      String help) {}

  /** An output port. */
  public record Output(String name, Shape<?> shape, String help) {}

  /** Whether it has an audio port, and so runs block by block. */
  public boolean isAudio() {
    return outputs.stream().anyMatch(output -> output.shape.kind() == Audio.class)
        || inputs.stream().anyMatch(in -> in.shape != null && in.shape.kind() == Audio.class);
  }

  public Optional<Input> input(String name) {
    return inputs.stream().filter(input -> input.name.equals(name)).findFirst();
  }

  public Optional<Output> output(String name) {
    return outputs.stream().filter(output -> output.name.equals(name)).findFirst();
  }

  public Optional<Parameter> parameter(String name) {
    return parameters.stream().filter(parameter -> parameter.name().equals(name)).findFirst();
  }

  /** Whether a module built from the other plan can go on under this one. */
  public boolean buildsLike(ModulePlan other) {
    return type.equals(other.type) && shaping().equals(other.shaping());
  }

  private List<@Nullable Object> shaping() {
    List<@Nullable Object> shaping = new ArrayList<>();
    inputs.forEach(input -> shaping.add(input.shape));
    outputs.forEach(output -> shaping.add(output.shape));
    for (Parameter parameter : parameters) {
      if (parameter instanceof Parameter.Valued setting && setting.shapes()) {
        shaping.add(setting.written());
      }
    }
    return shaping;
  }

  ModulePlan following(Map<String, Follow> found) {
    return new ModulePlan(
        name, key, type, fields, inputs, outputs, parameters, Map.copyOf(found), bytes, warnings);
  }
}
