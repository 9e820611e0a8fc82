package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.internal.BeatsReader;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a live number follows one value of a module.
 *
 * @param index which of the source's values
 * @param range what {@code input} maps to; null to pass the value unchanged
 * @param smooth a time constant
 * @param glide whether it ramps to each frame over the frame's span, as the patch says
 */
public record Follow(
    PortRef source,
    int index,
    Span input,
    @Nullable Span range,
    Range.Curve curve,
    Length smooth,
    boolean glide,
    Timing timing) {
  private static final Type<Length> SMOOTH = Length.upTo(3600);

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

  /**
   * An interval, which may be descending.
   *
   * @param form what its ends count, if they are in beats
   */
  public record Span(double from, double to, Beats.@Nullable Form form) {
    Span(double from, double to) {
      this(from, to, null);
    }

    /** Two values of that number, of which both or neither are in beats. */
    static Type<Span> type(Parameter.Numeric target) {
      Range limits = target.type().range();
      NumberType end =
          new NumberType(
              new Range(
                  limits.min(), limits.max(), limits.low(), limits.high(), limits.curve(), false),
              target.type().unit());
      Type<List<Object>> ends =
          Types.list(
              Types.of(
                  end.expects(),
                  end.schema(),
                  each -> BeatsReader.readEither(end, each, target.tempo()),
                  each -> each),
              2,
              2);
      return Types.of(
          ends.expects(),
          ends.schema(),
          literal -> of(ends.read(literal), target, literal),
          Span::written);
    }

    private static Span of(List<Object> ends, Parameter.Numeric target, Literal literal)
        throws BadValue {
      if (ends.get(0) instanceof Double from && ends.get(1) instanceof Double to) {
        return new Span(from, to);
      }
      Beats.Form form = ((Beats) ends.get(ends.get(0) instanceof Beats ? 0 : 1)).form();
      double[] amounts = new double[2];
      for (int i = 0; i < 2; i++) {
        double value = target.number(ends.get(i));
        amounts[i] =
            ends.get(i) instanceof Beats beats && beats.form() == form
                ? beats.amount()
                : form.fromUnit(value, target.type().unit(), target.tempo());
        if (!Double.isFinite(amounts[i]) || (ends.get(i) instanceof Double && value != 0)) {
          throw new BadValue("write both ends in beats or bars, or neither", literal);
        }
      }
      return new Span(amounts[0], amounts[1], form);
    }

    /** One value of the interval, as a message or a patch has it. */
    public Object written(double value) {
      return form == null ? (Object) value : new Beats(value, form).toString();
    }

    Object written() {
      return List.of(written(from), written(to));
    }
  }

  /** Whether its range or its smoothing is in beats. */
  public boolean isInBeats() {
    return smooth.beats() != null || (range != null && range.form != null);
  }

  Follow withSource(PortRef other) {
    return new Follow(other, index, input, range, curve, smooth, glide, timing);
  }

  Follow withTiming(Timing other) {
    return new Follow(source, index, input, range, curve, smooth, glide, other);
  }

  /** Maps a value of the source to the parameter's value, or to an amount of the range's beats. */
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

  static Optional<Follow> read(Section keys, Parameter.Numeric target, Sources sources) {
    String from =
        keys.require(
            "from",
            Types.text("a module, module.value or a formula"),
            "The value to follow, or a formula of values.");
    Span range =
        keys.optional(
            "range",
            Span.type(target),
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
    Length smooth =
        keys.get(
            "smooth",
            SMOOTH,
            Length.ZERO,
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
    if (curve == Range.Curve.LOG && range != null && range.from * range.to <= 0) {
      keys.refuse("range", "a log curve cannot reach or cross 0");
    }
    Literal written = keys.fields().get("from");
    Unit unit = range == null && target.type().unit() == Unit.CENTS ? Unit.CENTS : Unit.NONE;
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
                    range,
                    curve,
                    smooth,
                    glide,
                    glide ? Timing.NEXT_BLOCK : Timing.ON_SAMPLE));
  }
}
