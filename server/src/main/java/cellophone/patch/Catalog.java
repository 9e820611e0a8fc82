package cellophone.patch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.ModuleType;
import cellophone.api.Names;
import cellophone.api.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The module types that a patch can name. */
public final class Catalog {
  /** The module that every patch has: it sums the outputs, and holds the house controls. */
  public static final String MASTER = "server";

  /** The type whose sound goes to {@link #MASTER}. */
  public static final String OUTPUT = "output";

  /**
   * A type that runs in the audio stage without having sound, so that what is played on it is not
   * delayed.
   */
  public interface AudioStageIoType extends IoType {}

  /** A type that meets the world outside, and so takes {@code node} in a cluster. */
  public interface IoType extends VoicePlan.TopLevelOnly {}

  private final Map<String, ModuleType> types = new TreeMap<>();
  private final Map<String, ModulePlan> described = new ConcurrentHashMap<>();

  private Catalog(Stream<ModuleType> all) {
    all.forEach(
        type -> {
          if (types.put(Names.canonical(type.name()), type) != null) {
            throw new IllegalArgumentException("two module types are called '" + type.name() + "'");
          }
        });
  }

  /** Every type on the class path. */
  public static Catalog load() {
    return new Catalog(
        ServiceLoader.load(ModuleType.class).stream().map(ServiceLoader.Provider::get));
  }

  public Catalog with(ModuleType... more) {
    return new Catalog(Stream.concat(types.values().stream(), Stream.of(more)));
  }

  /** By name. */
  public List<ModuleType> types() {
    return types.values().stream().filter(type -> !type.name().equals(MASTER)).toList();
  }

  /** The type that is named, or a refusal that gives the nearest. */
  public ModuleType find(Literal name) throws BadValue {
    String key = Names.canonical(name.text("a module type"));
    ModuleType type = key.equals(MASTER) ? null : types.get(key);
    if (type == null) {
      List<String> known = types().stream().map(ModuleType::name).toList();
      throw new BadValue("unknown module type " + name.found() + Names.suggest(key, known), name);
    }
    return type;
  }

  ModuleType master() {
    return requireNonNull(types.get(MASTER));
  }

  /** A type with its defaults, on stand-in inputs. */
  public ModulePlan describe(ModuleType type) {
    return described.computeIfAbsent(type.name(), name -> describe(type, blank(), 8));
  }

  /** The names of the parameters whose defaults depend on what is connected. */
  Set<String> derivedDefaults(ModuleType type) {
    ModulePlan other = describe(type, blank(), 32);
    return describe(type).parameters().stream()
        .filter(
            one ->
                one instanceof Parameter.Settable settable
                    && other.parameter(one.name()).orElse(null) instanceof Parameter.Settable twin
                    && !Objects.equals(
                        settable.write(settable.fallback()), twin.write(twin.fallback())))
        .map(Parameter::name)
        .collect(toSet());
  }

  /** Declares the type into the section, which then knows its schema. */
  ModulePlan describe(ModuleType type, Section keys, int standInSize) {
    return declare(type.name(), type, keys, standInSize);
  }

  /** A module that no patch names, and that has no inputs. */
  ModulePlan standIn(String name, ModuleType type) {
    return declare(name, type, blank(), 8);
  }

  private ModulePlan declare(String name, ModuleType type, Section keys, int standInSize) {

    AudioSettings audio = AudioSettings.DEFAULT;
    return new CheckingSetup(
            keys, audio, new InputConnector(null, this, audio.block(), standInSize))
        .plan(name, type);
  }

  private static Section blank() {
    return new Section(Section.empty(Place.MESSAGE), new ArrayList<>());
  }
}
