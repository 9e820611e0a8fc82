package cellophone.colour;

import java.util.List;

/**
 * A gradient that colours the states of a grid, from 0 to the top one.
 *
 * @param stops evenly spaced, each 0xRRGGBB
 * @param name of the {@link Palette} that it is, or empty
 */
public record Colours(List<Integer> stops, String name) {
  /** Leaves the choice to another setting. It has no colours to give. */
  public static final Colours NONE = new Colours(List.of(), "");

  /** Mixes two colours, from all of the first at 0 to all of the second at 1. */
  public static int mix(int from, int to, double share) {
    int colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int start = (from >> shift) & 0xFF;
      colour |= (int) Math.round(start + (((to >> shift) & 0xFF) - start) * share) << shift;
    }
    return colour;
  }

  /** The colour as 0xRRGGBB, for a value from 0 to 1. */
  public int colour(double value) {
    double place = (value > 0 ? Math.min(1, value) : 0) * (stops.size() - 1);
    int below = Math.min(stops.size() - 2, (int) place);
    return mix(stops.get(below), stops.get(below + 1), place - below);
  }

  /**
   * The colour of a state, or of a place between two. A gradient that ends as it begins is a ring,
   * on which the top state stops one step short of state 0.
   */
  public int colour(double state, int states) {
    boolean ring = stops.get(0).equals(stops.get(stops.size() - 1));
    return colour(state / (ring ? states : states - 1));
  }
}
