package cellophone.patch;

import cellophone.api.Place;
import cellophone.support.Printable;

/** An error or a warning at one place in a patch. */
public record Mistake(Place place, String why) {
  private static final int WIDTH = 100;

  /**
   * In the style of a compiler: the place and the reason, then the line with a caret under the
   * spot.
   */
  @Override
  public String toString() {
    if (place.line() == 0) {
      return Printable.of(place.source() + ": " + why);
    }
    int[] line = place.text().codePoints().toArray();
    int spot = Math.min(line.length, place.column() - 1);
    int from = line.length <= WIDTH ? 0 : Math.max(0, spot - WIDTH / 2);
    String shown = new String(line, from, Math.min(WIDTH, line.length - from));
    return Printable.of(place.source() + ":" + place.line() + ":" + place.column() + ": " + why)
        + "\n    "
        + Printable.of(shown.replace('\t', ' '))
        + "\n    "
        + " ".repeat(spot - from)
        + "^";
  }
}
