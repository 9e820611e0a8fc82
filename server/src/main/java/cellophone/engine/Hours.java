package cellophone.engine;

import java.util.Map;

/**
 * Where a piece stands in its opening hours. Times are in ISO 8601, with the gallery's offset.
 *
 * @param open whether it is open or opening; it may still be fading
 * @param usuallyOpen whether it would be open without an override
 * @param held whether it has been set by hand against its hours
 * @param next when it next opens or closes; empty if it never does by itself
 * @param now empty where the schedule is ignored
 */
public record Hours(boolean open, boolean usuallyOpen, boolean held, String next, String now) {
  static final Hours ALWAYS_OPEN = new Hours(true, true, false, "", "");

  public Map<String, Object> toJson() {
    return Map.of("open", open, "held", held, "next", next, "now", now);
  }
}
