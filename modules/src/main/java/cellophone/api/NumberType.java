package cellophone.api;

import cellophone.api.internal.BeatsReader;
import cellophone.api.internal.Formula;
import cellophone.api.internal.NoteNames;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A number within a range, written bare or with its unit: {@code 40ms}, {@code A4}, {@code 3/2}.
 * After {@code =} it may be a {@link Formula} of constants.
 */
public record NumberType(Range range, Unit unit) implements Type<Double> {
  private static final String DECIMAL = "(?:\\d++\\.?+\\d*+|\\.\\d++)(?:e[-+]?+\\d++)?+";
  private static final Pattern NUMBER =
      Pattern.compile("([-+]?+" + DECIMAL + ")(?:\\s*+/\\s*+(" + DECIMAL + "))?+\\s*+(.*)");
  private static final Pattern ARITHMETIC = Pattern.compile("[*^(]|\\s[-+]\\s");
  private static final Pattern COMMA = Pattern.compile("[-+]?\\d++,\\d.*");

  @Override
  public Double read(Literal literal) throws BadValue {
    boolean isFormula = Formula.isSetting(literal);
    double value = isFormula ? workOut(literal) : parse(literal);
    double allowed = range.clamp(value);
    boolean silence = range.equals(Range.GAIN) && value < range.min();
    if (allowed != value && !silence && !literal.place().isMessage()) {
      String result = isFormula ? ", which comes to " + format(value) : "";
      throw new BadValue(BadValue.expected(expects(), literal).why() + result, literal);
    }
    return allowed + 0.0; // never -0
  }

  private double parse(Literal literal) throws BadValue {
    if (!(literal instanceof Literal.Text written)) {
      throw BadValue.expected(expects(), literal);
    }
    // Text from word processors and web pages has other minus signs and spaces.
    String text =
        written
            .value()
            .replace('−', '-')
            .replace('–', '-')
            .replace('\u00a0', ' ')
            .replace('\u202f', ' ')
            .strip()
            .toLowerCase(Locale.ROOT);
    Matcher number = NUMBER.matcher(text);
    if (number.matches()) {
      double divisor = number.group(2) == null ? 1 : Double.parseDouble(number.group(2));
      double value =
          unit.convert(Double.parseDouble(number.group(1)) / divisor, number.group(3))
              .orElse(Double.NaN);
      if (Double.isFinite(value)) {
        return value;
      }
    }
    OptionalDouble note = NoteNames.read(text, unit);
    if (note.isPresent() && (unit == Unit.HERTZ || unit == Unit.PITCH)) {
      return note.getAsDouble();
    }
    if (range.equals(Range.GAIN) && text.matches("-\\.?inf(inity)?\\s*(db)?")) {
      return range.min();
    }
    String hint = unit.examples().isEmpty() ? "" : "; write it like " + unit.examples();
    if (number.matches() && BeatsReader.isUnit(number.group(3))) {
      hint =
          unit.takesBeats()
              ? "; this time cannot follow the tempo"
              : "; only a time, a rate or a frequency can be in beats or bars";
    } else if (COMMA.matcher(text).matches()) {
      hint = "; write a decimal point, not a comma";
    } else if (ARITHMETIC.matcher(text).find()) {
      hint = "; a formula starts with =, or follows modules in {from: ...}";
    }
    throw new BadValue(BadValue.expected(expects(), literal).why() + hint, literal);
  }

  /**
   * Rounding errors aside, {@code = 0.1 * 30} is a whole number and {@code = 0.1 * 3 / 0.3} at most
   * 1.
   */
  private double workOut(Literal formula) throws BadValue {
    double value = Formula.parse(formula, name -> false).constant(unit, Map.of());
    double allowed = range.clamp(value);
    return Math.abs(allowed - value) <= 1e-12 * Math.max(1, Math.abs(value)) ? allowed : value;
  }

  @Override
  public Object write(Double value) {
    if (range.whole()) {
      return Math.round(value);
    }
    return value;
  }

  @Override
  public String expects() {
    if (unit == Unit.PITCH) {
      return "a MIDI pitch from " + format(range.min()) + " to " + format(range.max());
    }
    String kind = range.whole() ? "a whole number" : "a number";
    if (range.equals(Range.ANY)) {
      return kind + (unit == Unit.NONE ? "" : " in " + unit.symbol());
    }
    return (kind
            + " from "
            + format(range.min())
            + " to "
            + format(range.max())
            + " "
            + unit.symbol())
        .strip();
  }

  @Override
  public Map<String, Object> schema() {
    Map<String, Object> bare =
        Map.of(
            "type",
            range.whole() ? "integer" : "number",
            "minimum",
            write(range.min()),
            "maximum",
            write(range.max()));
    String withUnit =
        unit == Unit.HERTZ || unit == Unit.PITCH
            ? "^([-+.0-9=]|[A-Ga-g][#b]?(-?[0-9])?$)"
            : "^[-+.0-9=]";
    return Types.anyOf(bare, Map.of("type", "string", "pattern", withUnit));
  }

  /** The shortest plain decimal that reads back as the value. */
  public static String format(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
