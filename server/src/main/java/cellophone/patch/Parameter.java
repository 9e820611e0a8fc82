package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Argument;
import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Tempo;
import cellophone.api.Type;
import cellophone.api.Unit;
import cellophone.api.internal.BeatsReader;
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
      return new Numeric(
          path,
          numeric.type,
          numeric.fallback,
          numeric.value,
          numeric.beats,
          numeric.tempo,
          help());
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

    /** The patch's tempo at its start, by which beats are checked, and converted if need be. */
    Tempo tempo();

    /** Reads a value of this parameter. That of a live number may be {@link Beats}. */
    Object read(Literal literal) throws BadValue;

    /** Like {@link #value}, but a live number's {@link Beats} stay that. */
    default @Nullable Object given() {
      return value();
    }

    /** A value of this parameter, as {@link Type#write} gives it. */
    @SuppressWarnings("unchecked") // its own type has read the value
    default @Nullable Object write(@Nullable Object value) {
      if (value instanceof Beats) {
        return value.toString();
      }
      return value == null ? null : ((Type<Object>) type()).write(value);
    }

    default @Nullable Object writtenValue() {
      return write(given());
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

  /**
   * A live number.
   *
   * @param value in the type's unit, and at the patch's first tempo
   * @param beats set if the patch gives the value in beats
   */
  record Numeric(
      String name,
      NumberType type,
      Double fallback,
      Double value,
      @Nullable Beats beats,
      Tempo tempo,
      String help)
      implements Settable {
    /** Stands in where there is no parameter to read a value for. */
    static Numeric any(Unit unit) {
      return new Numeric("", new NumberType(Range.ANY, unit), 0.0, 0.0, null, Tempo.DEFAULT, "");
    }

    /** A copy with a value that {@link #read} has given. */
    Numeric withValue(Object read) {
      return new Numeric(
          name,
          type,
          fallback,
          number(read),
          read instanceof Beats each ? each : null,
          tempo,
          help);
    }

    @Override
    public Object read(Literal literal) throws BadValue {
      return BeatsReader.readEither(type, literal, tempo);
    }

    @Override
    public Object given() {
      return beats == null ? value : beats;
    }

    /** A value that {@link #read} has given, in the type's unit and at the patch's first tempo. */
    public double number(Object read) {
      return read instanceof Beats each
          ? type.range().clamp(each.in(type.unit(), tempo))
          : (Double) read;
    }

    /** See {@link Range#ramp}. */
    public double ramp(double from, double to, double share) {
      return type.range().ramp(from, to, share);
    }
  }

  /**
   * Any value other than a live number.
   *
   * @param live whether it can change without rebuilding the module
   */
  record Setting<T>(
      String name,
      Type<T> type,
      @Nullable T fallback,
      @Nullable T value,
      boolean live,
      Tempo tempo,
      String help)
      implements Settable {
    @Override
    public Object read(Literal literal) throws BadValue {
      return requireNonNull(BeatsReader.readAt(type, literal, tempo));
    }

    Setting<T> renamed(String other) {
      return new Setting<>(other, type, fallback, value, live, tempo, help);
    }
  }

  /** A message without arguments. */
  record Trigger(String name, String help) implements Parameter {}

  /** A message with numeric arguments. */
  record Action(String name, List<Argument> arguments, String help) implements Parameter {
    /**
     * The action that every module with an input of notes gets. For a length in beats its command
     * has two more arguments: the amount, and 1 if that counts bars.
     */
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
