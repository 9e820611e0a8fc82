package cellophone.patch;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a live number follows one value of a module.
 *
 * @param index which of the source's values
 * @param range what {@code input} maps to; null to pass the value unchanged
 * @param smooth a time constant, in seconds
 */
public record Follow(
    PortRef source, int index, Span input, @Nullable Span range, Range.Curve curve, double smooth) {
  /** An interval, which may be descending. */
  public record Span(double from, double to) {}

  Follow withSource(PortRef other) {
    return new Follow(other, index, input, range, curve, smooth);
  }

  /** Maps a value of the source to the parameter's value. */
  public double map(double value) {
    if (range == null) {
      return value;
    }
    double fraction = (value - input.from) / (input.to - input.from);
    return curve.between(range.from, range.to, Math.max(0, Math.min(1, fraction)));
  }

  /** The canonical name of the module that a mapping's {@code from} names; empty if it has none. */
  static String sourceModule(Literal.Fields follow) {
    return follow.get("from") instanceof Literal.Text from
        ? Names.canonical(from.value()).split("\\.", -1)[0]
        : "";
  }

  static Optional<Follow> read(Section keys, NumberType target, PortResolver resolver) {
    String from =
        keys.require("from", Types.text("a module, or module.value"), "The value to follow.");
    double[] range =
        keys.optional(
            "range",
            Types.numbers(
                new Range(
                    target.range().min(),
                    target.range().max(),
                    target.range().low(),
                    target.range().high(),
                    target.range().curve(),
                    false),
                target.unit(),
                2,
                2),
            "What the input becomes. Without it the value passes as it is.");
    double[] input =
        keys.get(
            "input",
            Types.numbers(Range.ANY, Unit.NONE, 2, 2),
            new double[] {0, 1},
            "The values that are spread over the range.");
    Range.Curve curve =
        keys.get(
            "curve", Types.choice(Range.Curve.class), Range.Curve.LINEAR, "How they are spread.");
    double smooth =
        keys.get(
            "smooth",
            new NumberType(Range.linear(0, 3600), Unit.SECONDS),
            0.0,
            "The time to get about two thirds of the way to a new value.");
    if (input[0] == input[1]) {
      keys.refuse("input", "the two ends of 'input' must differ");
    }
    if (keys.fields().get("range") == null && (input[0] != 0 || input[1] != 1)) {
      keys.refuse("input", "'input' needs a 'range' that says what it becomes");
    }
    if (curve == Range.Curve.LOG && range != null && range[0] * range[1] <= 0) {
      keys.refuse("range", "a log curve cannot reach or cross 0");
    }
    Literal written = keys.fields().get("from");
    PortResolver.ValueRef value =
        from == null || written == null ? null : keys.read(resolver::value, written);
    return Optional.ofNullable(value)
        .map(
            found ->
                new Follow(
                    found.source(),
                    found.index(),
                    new Span(input[0], input[1]),
                    range == null ? null : new Span(range[0], range[1]),
                    curve,
                    smooth));
  }
}
