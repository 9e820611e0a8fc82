package cellophone.explore;

import java.util.List;

/**
 * What one {@code --vary} asks for.
 *
 * @param name the address or the pattern, as it was typed
 * @param addresses all get the same value; none for the seed
 */
record Variation(String name, List<String> addresses, Axis axis) {
  static final String SEED = "seed";

  boolean isSeed() {
    return addresses.isEmpty();
  }
}
