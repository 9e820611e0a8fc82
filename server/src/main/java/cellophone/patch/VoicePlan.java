package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The graph of one voice. The module that holds it builds {@code count} copies.
 *
 * @param modules by canonical name, each after its sources; the first is {@link #NOTE}
 * @param out the port with the voice's sound
 * @param literal the modules as written: in the patch, or else in the type's default voice
 * @param resolver finds the ports inside the voice
 */
public record VoicePlan(
    int count,
    Map<String, ModulePlan> modules,
    PortRef out,
    Literal.Fields literal,
    PortResolver resolver) {
  /** The name of the implicit module that gives a voice its note. */
  public static final String NOTE = "note";

  /** The server's own {@link Setup}, which can also declare voices. */
  public interface VoiceSetup extends Setup {
    /** Lets a module type declare itself on this setup. */
    default Processor declare(ModuleType type) {
      return type instanceof HolderType holder
          ? holder.declareWithVoices(this)
          : type.declare(this);
    }

    /**
     * Declares {@code modules} and {@code out}. The holding module lists every inner parameter
     * under its {@link ParameterPath}.
     *
     * @param fallback the modules, in YAML, where the patch gives none
     */
    VoicePlan declareVoices(int count, ModuleType note, String fallback);
  }

  /** A module type that needs the engine or a device, and so cannot be used inside a voice. */
  public interface TopLevelOnly extends ModuleType {}

  /** A module type that holds voices, and so needs more than the public {@link Setup}. */
  public interface HolderType extends TopLevelOnly {
    Processor declareWithVoices(VoiceSetup setup);

    @Override
    default Processor declare(Setup setup) {
      throw new UnsupportedOperationException("'" + name() + "' is declared through VoiceSetup");
    }
  }

  public Shape<?> shape(PortRef source) {
    return requireNonNull(modules.get(source.module())).output(source.port()).orElseThrow().shape();
  }

  /** The modules that the patch names. */
  public Stream<ModulePlan> modulesWithoutNote() {
    return modules.values().stream().skip(1).filter(plan -> !plan.isHidden());
  }

  /** See {@link ModulePlan#runsForeignCode}. */
  public boolean runsForeignCode() {
    return modules.values().stream().anyMatch(ModulePlan::runsForeignCode);
  }

  VoicePlan withModules(Map<String, ModulePlan> linked) {
    return new VoicePlan(count, linked, out, literal, resolver);
  }

  /**
   * Everything that decides how a voice is built, except the settings, which the holding module
   * lists as its own.
   */
  List<Object> shaping() {
    return List.of(
        out,
        modules.values().stream()
            .map(
                plan ->
                    List.of(
                        plan.key(), plan.type(), plan.inputs(), plan.follows(), plan.formulas()))
            .toList());
  }
}
