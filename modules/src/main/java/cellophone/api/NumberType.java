package cellophone.api;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A number within a range, written bare or with its unit: {@code 40ms}, {@code A4}, {@code 3/2}.
 */
public record NumberType(Range range, Unit unit) implements Type<Double> {
  private static final String DECIMAL = "(?:\\d++\\.?+\\d*+|\\.\\d++)(?:e[-+]?+\\d++)?+";
  private static final Pattern NUMBER =
      Pattern.compile("([-+]?+" + DECIMAL + ")(?:\\s*+/\\s*+(" + DECIMAL + "))?+\\s*+(.*)");
  private static final Pattern NOTE = Pattern.compile("([a-g])([#b♯♭]?)(-?\\d)?");
  private static final Pattern COMMA = Pattern.compile("[-+]?\\d++,\\d.*");

  @Override
  public Double read(Literal literal) throws BadValue {
    double value = parse(literal);
    double allowed = range.clamp(value);
    boolean silence = range.equals(Range.GAIN) && value < range.min();
    if (allowed != value && !silence && !literal.place().isMessage()) {
      throw BadValue.expected(expects(), literal);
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
      Double worth =
          number.group(3).isEmpty() ? Double.valueOf(1) : unit.suffixes().get(number.group(3));
      double divisor = number.group(2) == null ? 1 : Double.parseDouble(number.group(2));
      if (worth != null) {
        double value = Double.parseDouble(number.group(1)) / divisor;
        // Dividing by 1000 gives the double nearest to the written value; times 0.001 may not.
        value = worth < 1 ? value / Math.rint(1 / worth) : value * worth;
        if (Double.isFinite(value)) {
          return value;
        }
      }
    }
    Matcher note = NOTE.matcher(text);
    if (unit == Unit.HERTZ && note.matches() && note.group(3) != null) {
      return 440 * StrictMath.pow(2, (midiPitch(note) - 69) / 12.0);
    } else if (unit == Unit.PITCH && note.matches()) {
      return note.group(3) == null ? Math.floorMod(midiPitch(note), 12) : midiPitch(note);
    }
    if (range.equals(Range.GAIN) && text.matches("-\\.?inf(inity)?\\s*(db)?")) {
      return range.min();
    }
    String hint = unit.examples().isEmpty() ? "" : "; write it like " + unit.examples();
    if (COMMA.matcher(text).matches()) {
      hint = "; write a decimal point, not a comma";
    }
    throw new BadValue(BadValue.expected(expects(), literal).why() + hint, literal);
  }

  private static int midiPitch(Matcher note) {
    int accidental = note.group(2).isEmpty() ? 0 : "#♯".contains(note.group(2)) ? 1 : -1;
    int octave = Integer.parseInt(requireNonNullElse(note.group(3), "4"));
    return 12 * (octave + 1) + "c d ef g a b".indexOf(note.group(1)) + accidental;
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
            ? "^([-+.0-9]|[A-Ga-g][#b]?(-?[0-9])?$)"
            : "^[-+.0-9]";
    return Types.anyOf(bare, Map.of("type", "string", "pattern", withUnit));
  }

  /** The shortest plain decimal that reads back as the value. */
  public static String format(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
