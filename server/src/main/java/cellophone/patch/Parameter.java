package cellophone.patch;

import cellophone.api.Argument;
import cellophone.api.NumberType;
import cellophone.api.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thing about a module that can be set or sent, as the module declared it. */
public sealed interface Parameter {
  String name();

  String help();

  /** A parameter that has a value. */
  sealed interface Valued extends Parameter {
    Type<?> type();

    /** The patch's value, or else the default; null where there is neither. */
    @Nullable Object value();

    @Nullable Object fallback();

    /** A value of this parameter, as {@link Type#write} gives it. */
    @SuppressWarnings("unchecked") // its own type has read the value
    default @Nullable Object write(@Nullable Object value) {
      return value == null ? null : ((Type<Object>) type()).write(value);
    }

    default @Nullable Object written() {
      return write(value());
    }

    /** Whether changing it rebuilds the module. */
    default boolean shapes() {
      return this instanceof Setting<?> setting && !setting.live();
    }
  }

  /** A live number. */
  record Dial(String name, NumberType type, Double fallback, Double value, String help)
      implements Valued {}

  /**
   * Any other value.
   *
   * @param live whether it can change without rebuilding the module
   */
  record Setting<T>(
      String name, Type<T> type, @Nullable T fallback, @Nullable T value, boolean live, String help)
      implements Valued {}

  /** A trigger. */
  record Button(String name, String help) implements Parameter {}

  /** A message with numbers. */
  record Action(String name, List<Argument> arguments, String help) implements Parameter {}
}
