package cellophone.patch;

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

  private final int[] stops;

  Palette(int... stops) {
    this.stops = stops;
  }

  /** The colour as 0xRRGGBB, for a value from 0 to 1. */
  public int colour(double value) {
    double place = (value > 0 ? Math.min(1, value) : 0) * (stops.length - 1);
    int below = Math.min(stops.length - 2, (int) place);
    int colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int from = (stops[below] >> shift) & 0xFF;
      int to = (stops[below + 1] >> shift) & 0xFF;
      colour |= (int) Math.round(from + (to - from) * (place - below)) << shift;
    }
    return colour;
  }

  public int colour(int state, int states) {
    return colour((double) state / (this == WHEEL ? states : states - 1));
  }
}
