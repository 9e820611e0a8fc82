package cellophone.patch;

import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Tempo;
import cellophone.api.Type;
import cellophone.api.internal.BeatsReader;
import org.jspecify.annotations.Nullable;

/** Reads the values that a module's keys give its parameters. Mistakes go to the section. */
final class ParameterReader {
  private ParameterReader() {}

  static Parameter.Numeric number(
      Section keys, String name, NumberType type, double fallback, Tempo tempo, String help) {
    Literal literal = keys.fields().get(name);
    // A mapping names a value to follow. SourceLinker reads it once all modules are known.
    Parameter.Numeric unset =
        new Parameter.Numeric(name, type, fallback, fallback, null, tempo, help);
    Object given =
        literal == null || literal instanceof Literal.Fields
            ? null
            : keys.read(unset::read, literal);
    return given == null ? unset : unset.withValue(given);
  }

  /** Any value other than a live number; null if the key is absent or has a mistake. */
  static <T> @Nullable T setting(
      Section keys, String name, Type<T> type, boolean live, Tempo tempo) {
    Literal literal = keys.fields().get(name);
    if (literal instanceof Literal.Fields mapping && mapping.get(Binder.FROM) != null) {
      String reason = live ? "' is not a number" : "' shapes the module";
      keys.refuse(name, "'" + name + reason + ", so it cannot follow another");
      return null;
    }
    return literal == null
        ? null
        : keys.read(each -> BeatsReader.readAt(type, each, tempo), literal);
  }
}
