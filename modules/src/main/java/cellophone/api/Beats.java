package cellophone.api;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A time or a rate that follows the tempo: {@code 1/4 beat}, {@code 8 bars}, {@code 2/beat}. Either
 * form suits either kind of number, so a rate of {@code 8 bars} is once in that time.
 */
public record Beats(double amount, Form form) implements Period {
  private static final Pattern UNIT = Pattern.compile("(?i)(/\\h*+)?+(?:(beat)|bar)s?+\\s*+$");
  private static final NumberType AMOUNT = new NumberType(Range.ANY, Unit.NONE);

  /** The denominators that are written as fractions, which covers the usual tuplets. */
  private static final int LARGEST_DENOMINATOR = 128;

  /** What the amount counts. The order is stored in snapshots. */
  public enum Form {
    BEATS,
    BARS,
    PER_BEAT,
    PER_BAR;

    public boolean inBars() {
      return this == BARS || this == PER_BAR;
    }

    public boolean isRate() {
      return this == PER_BEAT || this == PER_BAR;
    }

    /** An amount in this form as seconds, or as a number a second, whichever the unit takes. */
    public double toUnit(double amount, Unit unit, Tempo tempo) {
      double seconds = seconds(tempo);
      if (unit == Unit.SECONDS) {
        return isRate() ? seconds / amount : seconds * amount;
      }
      return isRate() ? amount / seconds : 1 / (seconds * amount);
    }

    /** The inverse of {@link #toUnit}. */
    public double fromUnit(double value, Unit unit, Tempo tempo) {
      double periods = (unit == Unit.SECONDS ? value : 1 / value) / seconds(tempo);
      return isRate() ? 1 / periods : periods;
    }

    private double seconds(Tempo tempo) {
      return (inBars() ? tempo.beatsPerBar() : 1) * 60 / tempo.bpm();
    }
  }

  /** Whether the word is a unit that may follow a number, such as {@code bars}. */
  public static boolean isUnit(String word) {
    return UNIT.matcher(word).matches();
  }

  /**
   * Empty unless the text is a number with beats or bars as its unit. After a formula, the unit
   * belongs to the whole result: {@code = n / 4 beats}.
   */
  public static Optional<Beats> parse(Literal literal) throws BadValue {
    int end = literal instanceof Literal.Text text ? unitStart(text) : -1;
    if (end < 0) {
      return Optional.empty();
    }
    Literal.Text text = (Literal.Text) literal;
    double amount;
    try {
      amount = AMOUNT.read(text.slice(0, end));
    } catch (BadValue noNumber) {
      if (Formula.isSetting(text)) {
        throw noNumber;
      }
      return Optional.empty();
    }
    String unit = text.value().substring(end).toLowerCase(Locale.ROOT);
    boolean bars = unit.contains("bar");
    return Optional.of(
        new Beats(
            amount,
            unit.startsWith("/")
                ? (bars ? Form.PER_BAR : Form.PER_BEAT)
                : (bars ? Form.BARS : Form.BEATS)));
  }

  /**
   * The index at which a closing unit of beats or bars starts; -1 if there is none. In a formula it
   * must stand apart from a number, since a unit that touches one belongs to that alone.
   */
  public static int unitStart(Literal.Text text) {
    Matcher unit = UNIT.matcher(text.value());
    if (!unit.find() || unit.start() == 0) {
      return -1;
    }
    boolean touches =
        unit.group(1) == null && !Character.isWhitespace(text.value().charAt(unit.start() - 1));
    return touches && Formula.isSetting(text) ? -1 : unit.start();
  }

  /** Reads a live number's value, as beats or else as a Double. */
  public static Object readEither(NumberType type, Literal literal, Tempo tempo) throws BadValue {
    Optional<Beats> beats = read(type, literal, tempo);
    return beats.isPresent() ? beats.get() : type.read(literal);
  }

  /** Reads a live number's value, if it is in beats. It must suit the type at that tempo. */
  public static Optional<Beats> read(NumberType type, Literal literal, Tempo tempo)
      throws BadValue {
    Optional<Beats> beats = type.unit().takesBeats() ? parse(literal) : Optional.empty();
    if (beats.isPresent()) {
      double value = beats.get().in(type.unit(), tempo);
      double error = Math.abs(type.range().clamp(value) - value);
      if (!Double.isFinite(value)) {
        throw new BadValue(literal.found() + " does not come to a finite number", literal);
      } else if (error > 1e-12 * Math.abs(value) && !literal.place().isMessage()) {
        throw new BadValue(
            "%s, which is %s %s at %s bpm"
                .formatted(
                    BadValue.expected(type.expects(), literal).why(),
                    NumberType.format(Math.rint(value * 1e6) / 1e6),
                    type.unit().symbol(),
                    NumberType.format(tempo.bpm())),
            literal);
      }
    }
    return beats;
  }

  /**
   * Reads a value that cannot follow the tempo, such as a shape or a list. Beats in it count as
   * what they are at that tempo.
   */
  public static <T> T readAt(Type<T> type, Literal literal, Tempo tempo) throws BadValue {
    try {
      return type.read(literal);
    } catch (BadValue asWritten) {
      // A type does not tell its unit, but it refuses the wrong one.
      for (Unit unit : List.of(Unit.SECONDS, Unit.HERTZ)) {
        Literal converted = convert(literal, unit, tempo);
        try {
          if (!converted.equals(literal)) {
            return type.read(converted);
          }
        } catch (BadValue otherUnit) {
          // The mistake is named as it was written.
        }
      }
      throw asWritten;
    }
  }

  private static Literal convert(Literal literal, Unit unit, Tempo tempo) throws BadValue {
    if (literal instanceof Literal.Items list) {
      List<Literal> items = new ArrayList<>();
      for (Literal item : list.values()) {
        items.add(convert(item, unit, tempo));
      }
      return new Literal.Items(items, list.place());
    }
    return parse(literal)
        .<Literal>map(
            beats -> ((Literal.Text) literal).standIn(beats.in(unit, tempo) + unit.symbol()))
        .orElse(literal);
  }

  /** As seconds, or as a number a second, whichever the unit takes. */
  public double in(Unit unit, Tempo tempo) {
    return form.toUnit(amount, unit, tempo);
  }

  @Override
  public double length() {
    return form.isRate() ? 1 / amount : amount;
  }

  @Override
  public boolean inBars() {
    return form.inBars();
  }

  /** The form that {@link #parse} reads back. */
  @Override
  public String toString() {
    String unit = inBars() ? "bar" : "beat";
    return form.isRate()
        ? NumberType.format(amount) + "/" + unit
        : fraction() + " " + unit + (amount > 0 && amount <= 1 ? "" : "s");
  }

  private String fraction() {
    boolean isPlain = amount > 1 && amount * 4 == Math.rint(amount * 4);
    for (int under = 2;
        !isPlain && amount != Math.rint(amount) && under <= LARGEST_DENOMINATOR;
        under++) {
      if (Math.rint(amount * under) / under == amount) {
        return Math.round(amount * under) + "/" + under;
      }
    }
    return NumberType.format(amount);
  }
}
