package cellophone.api.internal;

import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Tempo;
import cellophone.api.Type;
import cellophone.api.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads times and rates that are written in {@link Beats}. */
public final class BeatsReader {
  private static final Pattern UNIT = Pattern.compile("(?i)(/\\h*+)?+(?:(beat)|bar)s?+\\s*+$");
  private static final NumberType AMOUNT = new NumberType(Range.ANY, Unit.NONE);

  private BeatsReader() {}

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
                ? (bars ? Beats.Form.PER_BAR : Beats.Form.PER_BEAT)
                : (bars ? Beats.Form.BARS : Beats.Form.BEATS)));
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
}
