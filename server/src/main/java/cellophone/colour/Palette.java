package cellophone.colour;

import cellophone.api.Names;
import java.util.List;

/** Colours for states, from 0 to the top one. Pictures, the page and LED walls all use these. */
@SuppressWarnings("ImmutableEnumChecker") // nobody writes to the stops
public enum Palette {
  HEAT(0x000000, 0x2a1458, 0x8a2a78, 0xe0553c, 0xfba83c, 0xfdf6c8),
  GREY(0x000000, 0xffffff),
  PAPER(0xffffff, 0x000000),
  ICE(0x000000, 0x0b2a5b, 0x1479b8, 0x5fd0e0, 0xf0ffff),
  MOSS(0x000000, 0x12331f, 0x3f7d3a, 0xb5c94e, 0xfbffd6),
  /** Ends with its first colour, for cyclic states. */
  WHEEL(0xe5484d, 0xf5b83d, 0x52c462, 0x2fb6d9, 0x6e63e8, 0xd64fc0, 0xe5484d);

  private final Colours colours;

  Palette(Integer... stops) {
    colours = new Colours(List.of(stops), Names.canonical(name()));
  }

  public Colours colours() {
    return colours;
  }

  /** The colour as 0xRRGGBB, for a value from 0 to 1. */
  public int colour(double value) {
    return colours.colour(value);
  }

  public int colour(int state, int states) {
    return colours.colour(state, states);
  }
}
