package cellophone.formats.pattern;

import static java.util.Objects.requireNonNullElse;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The grid that a rule's suffix asks for, as in {@code B3/S23:T72,48}.
 *
 * @param width 0 if the rule leaves it open, and likewise the height
 * @param wraps true for a torus, false for a bounded plane
 */
public record Bounds(int width, int height, boolean wraps) {
  public static final Bounds ANY = new Bounds(0, 0, true);

  private static final Pattern SUFFIX =
      Pattern.compile("(?i):\\s*([tp])\\s*(\\d{1,9})(?:\\s*,\\s*(\\d{1,9}))?\\s*");

  /** Parses the suffix. Empty for an unsupported surface, such as a shifted torus or a sphere. */
  public static Optional<Bounds> ofRule(String rule) {
    int colon = rule.indexOf(':');
    if (colon < 0) {
      return Optional.of(ANY);
    }
    Matcher suffix = SUFFIX.matcher(rule.substring(colon));
    return suffix.matches()
        ? Optional.of(
            new Bounds(
                Integer.parseInt(suffix.group(2)),
                Integer.parseInt(requireNonNullElse(suffix.group(3), suffix.group(2))),
                suffix.group(1).equalsIgnoreCase("t")))
        : Optional.empty();
  }

  String suffix() {
    return equals(ANY) ? "" : (wraps ? ":T" : ":P") + width + "," + height;
  }
}
