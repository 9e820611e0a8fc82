package cellophone.patch;

import cellophone.api.Argument;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parameter of a module, as the module declared it: a value, a trigger or an action. */
public sealed interface Parameter {
  String name();

  String help();

  /** The path relative to the module that lists this parameter. The name is its text form. */
  default ParameterPath path() {
    return ParameterPath.parse(name());
  }

  /** Whether it belongs to a module inside the one that lists it, such as a module of a voice. */
  default boolean isNested() {
    return path().isInner();
  }

  /** The same parameter, as listed by the module that holds its module at that path. */
  default Parameter within(ModulePath module) {
    String path = module.resolve(path()).toString();
    if (this instanceof Numeric numeric) {
      return new Numeric(path, numeric.type, numeric.fallback, numeric.value, help());
    } else if (this instanceof Setting<?> setting) {
      return setting.renamed(path);
    }
    return this instanceof Action action
        ? new Action(path, action.arguments, help())
        : new Trigger(path, help());
  }

  /** A parameter that has a value. */
  sealed interface Settable extends Parameter {
    Type<?> type();

    /** The patch's value, or else the default; null where there is neither. */
    @Nullable Object value();

    @Nullable Object fallback();

    /** A value of this parameter, as {@link Type#write} gives it. */
    @SuppressWarnings("unchecked") // its own type has read the value
    default @Nullable Object write(@Nullable Object value) {
      return value == null ? null : ((Type<Object>) type()).write(value);
    }

    default @Nullable Object writtenValue() {
      return write(value());
    }

    /** The part of a value that decides how the module is built; null if no part does. */
    @SuppressWarnings("unchecked") // its own type has read the value
    default @Nullable Object shaping(@Nullable Object value) {
      return isShape() || value == null ? write(value) : ((Type<Object>) type()).shaping(value);
    }

    /** Whether a value that this parameter's type has read is a value of the other's too. */
    default boolean isAlike(Settable other) {
      Object own = value();
      return own != null
          && own.getClass().isInstance(other.value())
          && type().expects().equals(other.type().expects());
    }

    /** Whether changing it rebuilds the module. */
    default boolean isShape() {
      return this instanceof Setting<?> setting && !setting.live();
    }
  }

  /** A live number. */
  record Numeric(String name, NumberType type, Double fallback, Double value, String help)
      implements Settable {
    /** The value at that share of a ramp, which moves along the curve of the parameter's fader. */
    public double ramp(double from, double to, double share) {
      Range range = type.range();
      Range.Curve curve = range.curve();
      if (curve == Range.Curve.FADER) {
        double first = curve.fraction(range.low(), range.high(), from);
        double last = curve.fraction(range.low(), range.high(), to);
        return curve.between(range.low(), range.high(), first + (last - first) * share);
      }
      return (from > 0 && to > 0 ? curve : Range.Curve.LINEAR).between(from, to, share);
    }
  }

  /**
   * Any value other than a live number.
   *
   * @param live whether it can change without rebuilding the module
   */
  record Setting<T>(
      String name, Type<T> type, @Nullable T fallback, @Nullable T value, boolean live, String help)
      implements Settable {
    Setting<T> renamed(String other) {
      return new Setting<>(other, type, fallback, value, live, help);
    }
  }

  /** A message without arguments. */
  record Trigger(String name, String help) implements Parameter {}

  /** A message with numeric arguments. */
  record Action(String name, List<Argument> arguments, String help) implements Parameter {
    /** The action that every module with an input of notes gets. */
    public static final Action NOTE =
        new Action(
            "note",
            List.of(
                Argument.required("pitch", Range.linear(0, 127)),
                Argument.optional("velocity", Range.linear(0, 127), 100),
                Argument.optional("seconds", Range.linear(0, 10).allowing(0, 1e7), 0)),
            "Plays a note: for so many seconds, or until it is sent with velocity 0.");
  }
}
