package cellophone.patch;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * The names that lead to a module, outermost first. {@code keys/tones} is the module {@code tones}
 * in the voices of {@code keys}, or in the group that {@code keys} uses. A path is relative either
 * to the patch or to another module.
 *
 * <p>Only this class knows how the names are joined. The joined form is part of OSC addresses,
 * snapshots and journals, so it cannot change.
 */
public record ModulePath(List<String> names) {
  /** The path that leads nowhere further: from a module to itself. */
  public static final ModulePath EMPTY = new ModulePath(List.of());

  private static final String SEPARATOR = "/";

  public ModulePath {
    names = List.copyOf(names);
  }

  public static ModulePath of(String... names) {
    return new ModulePath(List.of(names));
  }

  /** The inverse of {@link #toString}. Whether the names exist is not checked. */
  public static ModulePath parse(String text) {
    return text.isEmpty() ? EMPTY : of(text.split(SEPARATOR, -1));
  }

  /** All the parts of an OSC address. Empty if it does not start as an address does. */
  public static ModulePath ofAddress(String address) {
    return address.startsWith(SEPARATOR) ? parse(address).rest() : EMPTY;
  }

  public boolean isEmpty() {
    return names.isEmpty();
  }

  /** The outermost name; an empty string if there is none. */
  public String first() {
    return isEmpty() ? "" : names.get(0);
  }

  /** The path relative to the outermost module. */
  public ModulePath rest() {
    return isEmpty() ? this : new ModulePath(names.subList(1, names.size()));
  }

  /** The innermost name; an empty string if there is none. */
  public String last() {
    return isEmpty() ? "" : names.get(names.size() - 1);
  }

  /** The longest leading part whose joined form passes the test; empty if there is none. */
  public ModulePath longestPrefix(Predicate<String> test) {
    for (int length = names.size(); length > 0; length--) {
      ModulePath prefix = new ModulePath(names.subList(0, length));
      if (test.test(prefix.toString())) {
        return prefix;
      }
    }
    return EMPTY;
  }

  /** The path relative to one of its leading parts. */
  public ModulePath after(ModulePath prefix) {
    return new ModulePath(names.subList(prefix.names.size(), names.size()));
  }

  /** The path of a module directly inside this one. */
  ModulePath child(String name) {
    return resolve(of(name));
  }

  /** Appends a path that is relative to this one's module. */
  public ModulePath resolve(ModulePath inner) {
    if (isEmpty()) {
      return inner;
    }
    List<String> all = new ArrayList<>(names);
    all.addAll(inner.names);
    return new ModulePath(all);
  }

  /** Appends the path of a parameter that is relative to this one's module. */
  public ParameterPath resolve(ParameterPath inner) {
    return new ParameterPath(resolve(inner.module()), inner.name());
  }

  /** The path of one of the module's own parameters. */
  public ParameterPath parameter(String name) {
    return new ParameterPath(this, name);
  }

  /** The OSC address, for a path that is relative to the patch. */
  public String address() {
    return SEPARATOR + this;
  }

  @Override
  public String toString() {
    return names.size() == 1 ? names.get(0) : String.join(SEPARATOR, names);
  }
}
