package cellophone.patch;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Literal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The value that a patch gives each of its parameters, in a form that can be compared. */
public final class WrittenValues {
  /**
   * One parameter.
   *
   * @param value as {@link Parameter.Settable#write} gives it; a map for what a number follows; an
   *     empty string for none
   */
  public record Entry(ModulePlan module, Parameter.Settable parameter, Object value) {
    /** From the patch, through groups and voices. */
    public ModulePath owner() {
      return module.path().resolve(parameter.path().module());
    }

    /** As the patch spells it. */
    public String address() {
      return module.spelledPath().resolve(parameter.path()).address();
    }

    /** What sets the parameter to this value, as a scene would have it. */
    public Literal literal(Patch patch) {
      Literal written = module.literal(parameter.path());
      return written != null ? written : Literals.fromPlain(value, patch.source().origin());
    }
  }

  private final Patch patch;
  private final Map<String, Entry> entries = new LinkedHashMap<>();

  public WrittenValues(Patch patch) {
    this.patch = patch;
    for (ModulePlan module : patch.modules().values()) {
      for (Parameter parameter : module.parameters()) {
        if (parameter instanceof Parameter.Settable settable) {
          entries.put(
              module.path().resolve(parameter.path()).address(),
              new Entry(
                  module,
                  settable,
                  module.isFollowing(parameter.name())
                      ? Literals.toPlain(module.literal(parameter.path()))
                      : requireNonNullElse(settable.writtenValue(), "")));
        }
      }
    }
  }

  /** The values of the patch's text alone, without its edits and the flags that set parameters. */
  public WrittenValues ofText() throws BadPatch {
    PatchSource source = patch.source();
    List<FlagOverride> flags = new ArrayList<>(source.flags());
    flags.removeIf(flag -> !setBy(flag).isEmpty());
    if (source.edits().isEmpty() && flags.equals(source.flags())) {
      return this;
    }
    PatchSource text = source.withFlags(flags).withEdits(List.of());
    return new WrittenValues(patch.readerFor(text).read(text, patch.seed()));
  }

  /** The canonical addresses of the parameters that a flag sets. */
  public List<String> setBy(FlagOverride flag) {
    String address = new ModulePath(flag.parts()).address();
    return patch.composition().expand(TempoSettings.masterAddress(address)).stream()
        .filter(entries::containsKey)
        .toList();
  }

  public Patch patch() {
    return patch;
  }

  /** By canonical address, in the order of the modules. */
  public Map<String, Entry> entries() {
    return Collections.unmodifiableMap(entries);
  }

  /** Whether the patch gives that value to the parameter at that canonical address. */
  public boolean has(String address, @Nullable Object value) {
    Entry entry = entries.get(address);
    return entry != null && same(entry.value, value);
  }

  /** Fractions are compared as OSC carries them, in 32 bits. */
  public static boolean same(@Nullable Object one, @Nullable Object other) {
    if (one instanceof Number a && other instanceof Number b) {
      return a.doubleValue() == b.doubleValue()
          || (a.floatValue() == b.floatValue() && Math.abs(a.doubleValue()) < 1 << 23);
    } else if (one instanceof List<?> a && other instanceof List<?> b) {
      return a.size() == b.size()
          && IntStream.range(0, a.size()).allMatch(i -> same(a.get(i), b.get(i)));
    }
    return one != null && one.equals(other);
  }
}
