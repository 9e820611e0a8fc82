package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a live number follows one value of a module.
 *
 * @param index which of the source's values
 * @param range what {@code input} maps to; null to pass the value unchanged
 * @param smooth a time constant, in seconds
 * @param glide whether it ramps to each frame over the frame's span, as the patch says
 */
public record Follow(
    PortRef source,
    int index,
    Span input,
    @Nullable Span range,
    Range.Curve curve,
    double smooth,
    boolean glide,
    Timing timing) {
  /** When a frame of the source reaches the number. */
  public enum Timing {
    /** At the start of the next block. */
    NEXT_BLOCK,
    /** The first frame on its own sample, and the rest in the next block. */
    FIRST_ON_SAMPLE,
    /** On its own sample, without a glide. */
    ON_SAMPLE
  }

  /** Finds the value that a {@code from} means. The unit is that of a formula's result. */
  @FunctionalInterface
  interface Sources {
    PortResolver.ValueRef value(Literal from, Unit unit) throws BadValue;
  }

  /** An interval, which may be descending. */
  public record Span(double from, double to) {}

  Follow withSource(PortRef other) {
    return new Follow(other, index, input, range, curve, smooth, glide, timing);
  }

  Follow withTiming(Timing other) {
    return new Follow(source, index, input, range, curve, smooth, glide, other);
  }

  /** Maps a value of the source to the parameter's value. */
  public double map(double value) {
    if (range == null) {
      return value;
    }
    double fraction = (value - input.from) / (input.to - input.from);
    return curve.between(range.from, range.to, Math.max(0, Math.min(1, fraction)));
  }

  /** The canonical words in a mapping's {@code from}, among which are the modules that it reads. */
  static Stream<String> sourceModules(Literal.Fields follow) {
    return follow.get("from") instanceof Literal.Text from
        ? Stream.of(Names.canonical(from.value()).split("[^\\p{L}\\p{M}\\p{N}-]+", -1))
            .flatMap(word -> Stream.of(word, word.replaceFirst("^[\\d-]*-", "")))
            .distinct()
        : Stream.empty();
  }

  static Optional<Follow> read(Section keys, NumberType target, Sources sources) {
    String from =
        keys.require(
            "from",
            Types.text("a module, module.value or a formula"),
            "The value to follow, or a formula of values.");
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
    boolean glide =
        keys.get(
            "glide",
            Types.SWITCH,
            true,
            "Off jumps to each value on its sample, instead of ramping there.");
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
    Unit unit = range == null && target.unit() == Unit.CENTS ? Unit.CENTS : Unit.NONE;
    PortResolver.ValueRef value =
        from == null || written == null
            ? null
            : keys.read(each -> sources.value(each, unit), written);
    return Optional.ofNullable(value)
        .map(
            found ->
                new Follow(
                    found.source(),
                    found.index(),
                    new Span(input[0], input[1]),
                    range == null ? null : new Span(range[0], range[1]),
                    curve,
                    smooth,
                    glide,
                    glide ? Timing.NEXT_BLOCK : Timing.ON_SAMPLE));
  }
}
