package cellophone.patch;

import static java.util.stream.Collectors.joining;

import cellophone.api.BadValue;
import cellophone.api.Place;
import cellophone.support.Printable;
import java.util.Arrays;
import java.util.regex.Pattern;

/** An error or a warning at one place in a patch. */
public record Mistake(Place place, String why) {
  private static final int WIDTH = 100;

  /** East Asian scripts and emoji, which take two columns. */
  private static final Pattern WIDE =
      Pattern.compile(
          "[\\x{1100}-\\x{115f}\\x{2e80}-\\x{a4cf}\\x{ac00}-\\x{d7a3}\\x{f900}-\\x{faff}"
              + "\\x{ff01}-\\x{ff60}\\x{1f300}-\\x{1faff}\\x{20000}-\\x{3fffd}]");

  static Mistake of(BadValue bad) {
    return new Mistake(bad.place(), bad.why());
  }

  /**
   * In the style of a compiler: the place and the reason, then the line with a caret under the
   * spot.
   */
  @Override
  public String toString() {
    String where =
        place.line() == 0
            ? place.source()
            : place.source() + ":" + place.line() + ":" + place.column();
    if (place.column() == 0) {
      return Printable.of(where + ": " + why);
    }
    int[] line = place.text().codePoints().toArray();
    int spot = Math.min(line.length, place.column() - 1);
    int from = line.length <= WIDTH ? 0 : Math.max(0, spot - WIDTH / 2);
    String shown = new String(line, from, Math.min(WIDTH, line.length - from));
    return Printable.of(where + ": " + why)
        + "\n    "
        + Printable.of(shown.replace('\t', ' '))
        + "\n    "
        + Arrays.stream(line, from, spot).mapToObj(Mistake::blank).collect(joining())
        + "^";
  }

  /** White space that is as wide as the character. */
  private static String blank(int character) {
    if (Character.getType(character) == Character.NON_SPACING_MARK) {
      return "";
    }
    return WIDE.matcher(Character.toString(character)).matches() ? "\u3000" : " ";
  }

  /** The file and line of another place, for the reason to name. */
  static String locate(Place place) {
    return place.line() == 0 ? place.source() : place.source() + ":" + place.line();
  }
}
