package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Beats;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Period;
import cellophone.api.Tempo;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.internal.Formula;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How long a section of a {@link Form} lasts: one length, or a range to draw it from. */
public record SectionLength(double least, double most, Measure measure) {
  public static final String FOREVER = "forever";

  private static final String EXPECTS = "a time such as 90s, 4min..8min or 32 bars, or forever";
  private static final double MIN_SECONDS = 0.01;
  private static final double MIN_BEATS = 0.25;
  private static final Pattern BETWEEN = Pattern.compile("\\.{2,3}+|…|–|\\hto\\h");
  private static final Pattern BARE = Pattern.compile("\\h*+[\\d./]++\\h*+");
  private static final Pattern UNIT = Pattern.compile("(?<=[\\d.\\h])\\p{L}++\\h*+$");
  private static final Pattern HYPHEN = Pattern.compile("^\\d[^-]*+(?<![eE])-\\h*+\\d");

  static final Type<SectionLength> TYPE =
      Types.of(
          EXPECTS,
          Map.of("type", List.of("string", "number")),
          SectionLength::read,
          SectionLength::toString);

  /** What a length counts. The order is stored in snapshots and journals. */
  public enum Measure {
    SECONDS,
    BEATS,
    BARS;

    private static final List<Measure> ALL = List.of(values());

    /** Its number in a command or a snapshot. */
    public int code() {
      return ALL.indexOf(this);
    }

    static Measure ofCode(long code) {
      return ALL.get((int) code);
    }

    public static Measure of(Length length) {
      return length.beats() == null ? SECONDS : length.isInBars() ? BARS : BEATS;
    }

    /** The length as a number of seconds, beats or bars. */
    public static double amount(Length length) {
      Beats beats = length.beats();
      return beats == null ? length.fixedSeconds() : beats.length();
    }

    /** An amount of it as a distance between two {@link #position}s. */
    double distance(double amount, Tempo tempo) {
      return this == SECONDS ? Math.rint(amount * tempo.sampleRate()) : amount;
    }

    /** The samples, beats or bars that have gone by. */
    double position(long sample, Tempo tempo) {
      return switch (this) {
        case SECONDS -> (double) sample;
        case BEATS -> tempo.beatAt(sample);
        case BARS -> tempo.barAt(sample);
      };
    }

    /** The first whole position that falls on that sample or later. */
    double line(long sample, Tempo tempo) {
      return (double)
          (this == SECONDS
              ? sample
              : tempo.lineFrom(this == BARS ? Period.BAR : Period.BEAT, sample));
    }

    double beat(double position, Tempo tempo) {
      return this == BARS ? tempo.beatOfBar(position) : position;
    }

    /** The sample of a position; {@code NEVER} for one that is not reached. */
    long sample(double position, Tempo tempo) {
      return this == SECONDS ? (long) position : tempo.sampleAt(beat(position, tempo));
    }

    /** What a sample adds to the position. */
    double speed(Tempo tempo) {
      return this == SECONDS ? 1 : tempo.speed() / (this == BARS ? tempo.beatsPerBar() : 1);
    }

    /** The samples from one whole position to the next, while the beat plays. */
    double samplesInOne(Tempo tempo) {
      return this == SECONDS
          ? 1
          : (this == BARS ? tempo.beatsPerBar() : 1) * 60.0 * tempo.sampleRate() / tempo.bpm();
    }
  }

  private static SectionLength read(Literal literal) throws BadValue {
    String written = literal.text(EXPECTS);
    Literal.Text text = (Literal.Text) literal;
    Matcher between = BETWEEN.matcher(text.value());
    if (Names.canonical(written).equals(FOREVER)) {
      return new SectionLength(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, Measure.SECONDS);
    } else if (!between.find()) {
      if (HYPHEN.matcher(written).find()) {
        throw new BadValue("write a range with two dots, as in 4min..8min", literal);
      }
      return between(text, text);
    }
    Literal.Text from = text.slice(0, between.start());
    Literal.Text to = text.at(between.end());
    Matcher unit = UNIT.matcher(to.value());
    // In 4..8min, both are minutes.
    return between(
        BARE.matcher(from.value()).matches() && unit.find()
            ? from.standIn(from.value().strip() + unit.group())
            : from,
        to);
  }

  private static SectionLength between(Literal.Text from, Literal.Text to) throws BadValue {
    Length least = readEnd(from);
    Length most = readEnd(to);
    if (Measure.of(least) != Measure.of(most)) {
      throw new BadValue("both ends of a range must be times, or both beats, or both bars", to);
    } else if (Measure.amount(most) < Measure.amount(least)) {
      throw new BadValue(
          "this range ends before it begins; write the shorter first, and give each its unit", to);
    }
    return new SectionLength(Measure.amount(least), Measure.amount(most), Measure.of(least));
  }

  private static Length readEnd(Literal.Text text) throws BadValue {
    Length length;
    try {
      length = Length.TYPE.read(text);
    } catch (BadValue e) {
      throw Formula.isSetting(text) || text.value().contains(",")
          ? e
          : BadValue.expected(EXPECTS, text);
    }
    if (Measure.amount(length) < (length.beats() == null ? MIN_SECONDS : MIN_BEATS)) {
      throw new BadValue("a section lasts at least 10 ms, or a quarter of a beat or bar", text);
    }
    return length;
  }

  public boolean isForever() {
    return Double.isInfinite(least);
  }

  /**
   * The length for a random number from 0 up to 1. Beats and bars go in whole steps, of which each
   * is as likely as any other.
   */
  double draw(double random) {
    if (least == most) {
      return least;
    }
    return least
        + (measure == Measure.SECONDS
            ? random * (most - least)
            : Math.floor(random * (Math.floor(most - least) + 1)));
  }

  /** The most seconds that it takes at that tempo. */
  public double longestSeconds(Tempo tempo) {
    return measure.distance(most, tempo) * measure.samplesInOne(tempo) / tempo.sampleRate();
  }

  @Override
  public String toString() {
    if (isForever()) {
      return FOREVER;
    }
    return least == most ? format(most) : format(least) + ".." + format(most);
  }

  private String format(double amount) {
    if (measure != Measure.SECONDS) {
      return new Beats(amount, measure == Measure.BARS ? Beats.Form.BARS : Beats.Form.BEATS)
          .toString();
    }
    return amount % 60 == 0
        ? NumberType.format(amount / 60) + "min"
        : NumberType.format(amount) + "s";
  }
}
