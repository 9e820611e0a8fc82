package cellophone.patch;

import java.util.List;
import java.util.Optional;

/**
 * The path of a module, and the name of one of its parameters. Relative to the patch it might be
 * {@code keys/tones/shift}; relative to {@code keys}, the same parameter is {@code tones/shift}.
 */
public record ParameterPath(ModulePath module, String name) {
  /** The inverse of {@link #toString}. */
  public static ParameterPath parse(String text) {
    return splitLast(ModulePath.parse(text));
  }

  /** Empty unless the OSC address has at least a module and a parameter. */
  public static Optional<ParameterPath> ofAddress(String address) {
    return Optional.of(splitLast(ModulePath.ofAddress(address))).filter(ParameterPath::isInner);
  }

  private static ParameterPath splitLast(ModulePath path) {
    List<String> names = path.names();
    int last = names.size() - 1;
    return last < 0
        ? path.parameter("")
        : new ModulePath(names.subList(0, last)).parameter(names.get(last));
  }

  /** Whether the parameter belongs to a module inside the one that the path is relative to. */
  public boolean isInner() {
    return !module.isEmpty();
  }

  /** The path relative to the outermost module. */
  public ParameterPath rest() {
    return module.rest().parameter(name);
  }

  /** The OSC address, for a path that is relative to the patch. */
  public String address() {
    return joined().address();
  }

  @Override
  public String toString() {
    return joined().toString();
  }

  private ModulePath joined() {
    return module.resolve(ModulePath.of(name));
  }
}
