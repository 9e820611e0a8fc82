package cellophone.explore;

import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Tempo;
import cellophone.api.Unit;
import cellophone.api.internal.BeatsReader;
import cellophone.patch.Parameter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads {@code FROM..TO} in a parameter's units, and lays it out as the parameter's fader does. */
final class RangeReader {
  private static final Set<Unit> WRITTEN_UNITS = Set.of(Unit.SECONDS, Unit.HERTZ, Unit.DECIBELS);

  /** In the order in which they are tried for a type that does not tell its unit. */
  private static final List<Unit> UNITS = List.of(Unit.values());

  private RangeReader() {}

  /** The whole of a fader. */
  static Axis fader(NumberType type) {
    return between(type, type.range().low(), type.range().high());
  }

  /**
   * The ends may lie outside what the parameter takes, since that can depend on others that vary.
   *
   * @param parameter null for a key that is none, such as {@code copies}
   */
  static Axis read(Parameter.@Nullable Settable parameter, Literal.Text from, Literal.Text to)
      throws BadValue {
    Optional<Beats> firstBeats = BeatsReader.parse(from);
    Optional<Beats> lastBeats = BeatsReader.parse(to);
    if (firstBeats.isPresent() || lastBeats.isPresent()) {
      if (firstBeats.isEmpty() || lastBeats.isEmpty()) {
        throw new BadValue("write both ends in beats or bars, or neither", from);
      }
      Tempo tempo = parameter == null ? Tempo.DEFAULT : parameter.tempo();
      return beats(firstBeats.get(), lastBeats.get(), tempo, from);
    }
    NumberType type =
        parameter != null && parameter.type() instanceof NumberType own
            ? own
            : guessType(parameter, from, to);
    return between(type, end(type, from), end(type, to));
  }

  private static double end(NumberType type, Literal.Text text) throws BadValue {
    try {
      return type.read(text);
    } catch (BadValue refused) {
      double value = number(type.unit(), text).orElseThrow(() -> refused);
      if (type.range().whole() && value != Math.rint(value)) {
        throw refused;
      }
      return value;
    }
  }

  private static Optional<Double> number(Unit unit, Literal.Text text) {
    try {
      return Optional.of(new NumberType(Range.ANY, unit).read(text));
    } catch (BadValue noNumber) {
      return Optional.empty();
    }
  }

  /** Sizes and lists of numbers tell only their schema, and other keys not even that. */
  private static NumberType guessType(
      Parameter.@Nullable Settable parameter, Literal.Text from, Literal.Text to) throws BadValue {
    Map<String, Object> schema = parameter == null ? Map.of() : parameter.type().schema();
    boolean isTold = allows(schema, "integer") || allows(schema, "number");
    if (parameter != null && !schema.isEmpty() && !isTold) {
      throw new BadValue(
          "a range needs a number, but this takes %s; list the values, with commas between them"
              .formatted(parameter.type().expects()),
          from);
    }
    Unit unit =
        UNITS.stream()
            .filter(each -> number(each, from).isPresent() && number(each, to).isPresent())
            .findFirst()
            .orElseThrow(() -> new BadValue("expected two numbers, such as 20..400", from));
    boolean isWhole =
        isTold ? !allows(schema, "number") : (from.value() + to.value()).matches("[-+\\d ]+");
    Range.Curve curve = unit == Unit.HERTZ ? Range.Curve.LOG : Range.Curve.LINEAR;
    return new NumberType(new Range(Range.ANY.min(), Range.ANY.max(), 0, 1, curve, isWhole), unit);
  }

  private static boolean allows(Map<?, ?> schema, String type) {
    return type.equals(schema.get("type"))
        || (schema.get("anyOf") instanceof List<?> choices
            && choices.stream().anyMatch(each -> each instanceof Map<?, ?> it && allows(it, type)));
  }

  private static Axis between(NumberType type, double one, double other) {
    double low = Math.min(one, other);
    double high = Math.max(one, other);
    Range range = type.range();
    if (range.whole() && (range.curve() != Range.Curve.LOG || low <= 0)) {
      return new Axis.Wholes((long) low, (long) (high - low) + 1, true);
    }
    Parameter.Numeric fader = new Parameter.Numeric("", type, low, low, null, Tempo.DEFAULT, "");
    String unit = WRITTEN_UNITS.contains(type.unit()) ? type.unit().symbol() : "";
    return new Axis.Span(
        withExactEnds(low, high, position -> fader.ramp(low, high, position)),
        range.whole(),
        unit,
        true);
  }

  /** Note values go by ratios. The takes are in the first end's unit. */
  private static Axis beats(Beats from, Beats to, Tempo tempo, Literal where) throws BadValue {
    double last =
        to.form() == from.form()
            ? to.amount()
            : from.form().fromUnit(to.in(Unit.SECONDS, tempo), Unit.SECONDS, tempo);
    double low = Math.min(from.amount(), last);
    double high = Math.max(from.amount(), last);
    if (!(low > 0) || Double.isInfinite(high)) {
      throw new BadValue("a range in beats or bars must lie above 0", where);
    }
    String unit =
        from.form().isRate()
            ? (from.inBars() ? "/bar" : "/beat")
            : (from.inBars() ? " bars" : " beats");
    return new Axis.Span(
        withExactEnds(low, high, position -> Range.Curve.LOG.between(low, high, position)),
        false,
        unit,
        false);
  }

  private static DoubleUnaryOperator withExactEnds(
      double low, double high, DoubleUnaryOperator curve) {
    return position -> position <= 0 ? low : position >= 1 ? high : curve.applyAsDouble(position);
  }
}
