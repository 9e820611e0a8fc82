package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Shape;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The small graph that a module holds copies of, one for each voice.
 *
 * @param modules by canonical name, each after its sources; the first is {@link #NOTE}
 * @param out the sound of one copy
 * @param literal the modules as they were read, which may be the type's own
 */
public record VoicePlan(
    int count, Map<String, ModulePlan> modules, PortRef out, Literal.Fields literal) {
  /** The module that gives a voice's note. */
  public static final String NOTE = "note";

  /** What the server's own {@link Setup}s can do beyond the public interface. */
  public interface VoiceSetup {
    /**
     * Declares {@code modules} and {@code out}. The holding module lists every inner parameter
     * under its {@link ParameterPath}.
     *
     * @param fallback the modules, in YAML, where the patch gives none
     */
    VoicePlan declareVoices(int count, ModuleType note, String fallback);
  }

  /** A module type that needs the engine or a device, and so cannot be in a voice. */
  public interface TopLevelOnly extends ModuleType {}

  public Shape<?> shape(PortRef source) {
    return requireNonNull(modules.get(source.module())).output(source.port()).orElseThrow().shape();
  }

  /** Those that the patch has, without the note. */
  public Stream<ModulePlan> modulesWithoutNote() {
    return modules.values().stream().skip(1);
  }

  /** All that decides how it is built, apart from the settings that the holder has too. */
  List<Object> shaping() {
    return List.of(
        out,
        modulesWithoutNote()
            .map(plan -> List.of(plan.key(), plan.type(), plan.inputs(), plan.follows()))
            .toList());
  }
}
