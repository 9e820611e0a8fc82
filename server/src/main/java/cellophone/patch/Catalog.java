package cellophone.patch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/** The module types that a patch can name. */
public final class Catalog {
  /** The name and type of the master bus, which every patch has and which sums the outputs. */
  public static final String MASTER = "server";

  /** The type whose sound goes to {@link #MASTER}. */
  public static final String OUTPUT = "output";

  /** The type that sends frames to another program. */
  public static final String OSC_OUT = "osc-out";

  /**
   * An I/O type that runs in the audio stage although it has no audio port, so that its notes are
   * not delayed by the lookahead.
   */
  public interface AudioStageIoType extends IoType {}

  /**
   * A type that uses a device or the network. In a cluster, {@code node} says on which machines.
   */
  public interface IoType extends VoicePlan.TopLevelOnly {}

  /** A shipped type that runs code from a user's jar. */
  public interface HostType extends ModuleType {}

  /** The types of the first release. No plug-in has ever had one of these names. */
  private static final Set<String> ORIGINAL_TYPES =
      Set.of(
          """
          activity additive affine alloy artnet camus canvas chaosynth chemical-oscillator chua
          crop cyclic elementary envelope filter granular growth henon histogram hodgepodge
          input jsyn lasy level lfo life logistic lorenz midi-in midi-out mix morph noise
          oscillator output pan partials peaks player plurality predator-prey range regions
          reverb scale sensor sequence server subtractive sweep tristimulus voices voter\
          """
              .split("\\s", -1));

  private final Map<String, ModuleType> types = new ConcurrentSkipListMap<>();
  private final Map<String, ModulePlan> described = new ConcurrentHashMap<>();

  private Catalog(Stream<ModuleType> all) {
    all.forEach(
        type -> {
          ModuleType other = types.get(Names.canonical(type.name()));
          if (other != null && !givesWay(other) && !givesWay(type)) {
            throw new IllegalArgumentException("two module types are called '" + type.name() + "'");
          }
          addIfAbsent(type);
        });
  }

  /**
   * A plug-in may have taken the name of a type before Cellophone came to ship one, and keeps it.
   */
  private static boolean givesWay(ModuleType type) {
    return !ORIGINAL_TYPES.contains(type.name()) && isShipped(type.getClass());
  }

  static boolean isShipped(Class<?> type) {
    return Stream.of(ModuleType.class, Catalog.class)
        .anyMatch(
            own ->
                Objects.equals(
                    own.getProtectionDomain().getCodeSource(),
                    type.getProtectionDomain().getCodeSource()));
  }

  /** Every type on the class path. */
  public static Catalog load() {
    return new Catalog(
        ServiceLoader.load(ModuleType.class).stream().map(ServiceLoader.Provider::get));
  }

  public Catalog with(ModuleType... more) {
    return new Catalog(Stream.concat(types.values().stream(), Stream.of(more)));
  }

  /**
   * Adds the type of a plug-in that has turned up while a piece plays, unless its name is taken by
   * another plug-in or by an original type.
   */
  public void addIfAbsent(ModuleType type) {
    types.merge(
        Names.canonical(type.name()), type, (known, added) -> givesWay(known) ? added : known);
    described.remove(type.name());
  }

  /** The types that a patch may use, sorted by name. */
  public List<ModuleType> types() {
    return types.values().stream().filter(type -> !type.name().equals(MASTER)).toList();
  }

  /**
   * Looks up a type or a built-in group. The error for an unknown name suggests the nearest one.
   */
  public ModuleType find(Literal name) throws BadValue {
    String key = Names.canonical(name.text("a module type"));
    return lookUp(key)
        .or(() -> typesAndGroups().stream().filter(type -> type.name().equals(key)).findFirst())
        .orElseThrow(() -> unknownType(name, names()));
  }

  static BadValue unknownType(Literal name, Stream<String> known) {
    String hint =
        name instanceof Literal.Text text ? Names.suggest(text.value(), known.toList()) : "";
    return new BadValue("unknown module type " + name.found() + hint, name);
  }

  /** The type of that canonical name, if a patch may use it. */
  Optional<ModuleType> lookUp(String key) {
    return Optional.ofNullable(key.equals(MASTER) ? null : types.get(key));
  }

  /** Empty for a plug-in's type that fails to declare itself, which its module then reports. */
  Optional<ModulePlan> tryDescribe(ModuleType type) {
    try {
      return Optional.of(describe(type));
    } catch (RuntimeException | LinkageError e) {
      return Optional.empty();
    }
  }

  /** The names of the types and of the built-in groups. */
  public Stream<String> names() {
    return Stream.concat(
        types().stream().map(ModuleType::name),
        GroupLibrary.builtIn(this).stream().map(GroupDefinition::key));
  }

  /** The types and the built-in groups, sorted by name, for lists that users read. */
  public List<ModuleType> typesAndGroups() {
    return Stream.concat(
            types().stream(), BuiltInGroups.describe(this).stream().map(ModulePlan::type))
        .sorted(Comparator.comparing(type -> Names.canonical(type.name())))
        .toList();
  }

  ModuleType master() {
    return requireNonNull(types.get(MASTER));
  }

  /** The plan of a type with all its defaults, on placeholder inputs. */
  public ModulePlan describe(ModuleType type) {
    if (type instanceof GroupType) {
      return BuiltInGroups.describe(this).stream()
          .filter(plan -> plan.type().equals(type))
          .findFirst()
          .orElseThrow();
    }
    return described.computeIfAbsent(type.name(), name -> describe(type, Section.blank(), 8));
  }

  /** The names of the parameters whose defaults depend on what is connected. */
  Set<String> derivedDefaults(ModuleType type) {
    if (type instanceof GroupType) {
      return Set.of();
    }
    ModulePlan other = describe(type, Section.blank(), 32);
    return describe(type).parameters().stream()
        .filter(
            one ->
                one instanceof Parameter.Settable settable
                    && other.parameter(one.name()).orElse(null)
                        instanceof Parameter.Settable otherSettable
                    && !Objects.equals(
                        settable.write(settable.fallback()),
                        otherSettable.write(otherSettable.fallback())))
        .map(Parameter::name)
        .collect(toSet());
  }

  /** Declares the type on the section, which collects the type's schema. */
  ModulePlan describe(ModuleType type, Section keys, int placeholderSize) {
    return declare(type.name(), type, keys, placeholderSize);
  }

  /** The plan of a module that the server adds by itself. Its inputs are yet to be wired. */
  ModulePlan implicitModule(String name, ModuleType type) {
    return declare(name, type, Section.blank(), 8);
  }

  private ModulePlan declare(String name, ModuleType type, Section keys, int placeholderSize) {

    AudioSettings audio = AudioSettings.DEFAULT;
    return new CheckingSetup(
            keys, audio, new InputConnector(null, this, audio.block(), placeholderSize))
        .plan(name, type);
  }
}
