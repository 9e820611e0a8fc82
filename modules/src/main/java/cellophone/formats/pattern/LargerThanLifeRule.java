package cellophone.formats.pattern;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.cells.Neighbourhood;
import cellophone.cells.Neighbourhood.Outline;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A rule of Larger than Life, which counts the live cells in a wide neighbourhood.
 *
 * @param countsMiddle whether a live cell counts itself
 */
public record LargerThanLifeRule(
    Neighbourhood neighbourhood,
    int states,
    boolean countsMiddle,
    Interval survival,
    Interval birth,
    Bounds bounds)
    implements LifeRule {
  /** The counts from {@code least} to {@code most}, both included. */
  public record Interval(int least, int most) {
    @Override
    public String toString() {
      return least + ".." + most;
    }
  }

  private static final String EXAMPLE = "R5,C0,M1,S34..58,B34..45,NM";
  private static final String INTERVAL = "(\\d+)(?:(?:\\.\\.|-)(\\d+))?";

  /** MCell's notation. Later programs leave out M0 and NM, and write intervals with a dash. */
  private static final Pattern MCELL =
      Pattern.compile(
          "r(\\d+),c(\\d+)(?:,m([01]))?,s" + INTERVAL + ",b" + INTERVAL + "(?:,n([^,]))?");

  /** Kellie Evans's notation: the range, then the intervals of birth and of survival. */
  private static final Pattern EVANS = Pattern.compile("(\\d+),(\\d+),(\\d+),(\\d+),(\\d+)");

  /** By the letter after N. */
  private static final Map<String, Outline> OUTLINES =
      Map.of("m", Outline.SQUARE, "n", Outline.DIAMOND, "c", Outline.CIRCLE);

  /** Whether the text is in one of these notations, or starts as if it were. */
  static boolean isMeant(RuleText text) {
    return text.lowerCase().matches("r\\d+(,.*)?") || EVANS.matcher(text.cased()).matches();
  }

  static LargerThanLifeRule parse(RuleText text) throws BadValue {
    Matcher evans = EVANS.matcher(text.cased());
    Matcher form =
        MCELL.matcher(
            evans.matches() ? evans.replaceFirst("r$1,c0,m1,s$4..$5,b$2..$3") : text.lowerCase());
    if (!form.matches()) {
      throw text.error(
          text.cased().contains(",")
              ? "is not in the form %s, with one interval each after S and B".formatted(EXAMPLE)
              : "ends after its range; inside { } a rule such as %s needs quotes"
                  .formatted(EXAMPLE));
    }
    int range = number(form.group(1));
    int states = Math.max(2, number(form.group(2)));
    Outline outline = OUTLINES.get(requireNonNullElse(form.group(8), "m"));
    if (range < 1 || range > Neighbourhood.MAX_RANGE) {
      throw text.error("has a range outside the limits of 1 to " + Neighbourhood.MAX_RANGE);
    } else if (states > MAX_STATES) {
      throw text.error("has more than the limit of %d states".formatted(MAX_STATES));
    } else if (outline == null) {
      throw text.error(
          "has a neighbourhood that life does not have; it has NM (square), NN (diamond) and NC (circle)");
    }
    Neighbourhood neighbourhood = new Neighbourhood(outline, range);
    Bounds bounds = text.bounds();
    return new LargerThanLifeRule(
        neighbourhood,
        states,
        "1".equals(form.group(3)),
        interval(form, 4, neighbourhood, text),
        interval(form, 6, neighbourhood, text),
        // Golly widens a surface to twice the range.
        bounds.equals(Bounds.ANY)
            ? bounds
            : new Bounds(
                Math.max(bounds.width(), 2 * range),
                Math.max(bounds.height(), 2 * range),
                bounds.wraps()));
  }

  private static Interval interval(
      Matcher form, int group, Neighbourhood neighbourhood, RuleText text) throws BadValue {
    int least = number(form.group(group));
    int most = number(requireNonNullElse(form.group(group + 1), form.group(group)));
    if (Math.max(least, most) > neighbourhood.size()) {
      throw text.error(
          "counts past the %d cells of its neighbourhood".formatted(neighbourhood.size()));
    } else if (least > most) {
      throw text.error("has the interval %d..%d, which runs backwards".formatted(least, most));
    }
    return new Interval(least, most);
  }

  /** A number that is too long counts as the largest, and so is refused by its limit. */
  private static int number(String digits) {
    return digits.length() > 9 ? Integer.MAX_VALUE : Integer.parseInt(digits);
  }

  @Override
  public int range() {
    return neighbourhood.range();
  }

  @Override
  public String toString() {
    return "R"
        + range()
        + ",C"
        + (states > 2 ? states : 0)
        + (countsMiddle ? ",M1" : ",M0")
        + ",S"
        + survival
        + ",B"
        + birth
        + switch (neighbourhood.outline()) {
          case SQUARE -> ",NM";
          case DIAMOND -> ",NN";
          case CIRCLE -> ",NC";
        }
        + bounds.suffix();
  }
}
