package cellophone.formats.pattern;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A written rule, less what all notations have in common.
 *
 * @param cased the rule without white space or suffixes, and with a slash for each underscore
 */
record RuleText(Literal literal, String cased, Bounds bounds) {
  /** Golly's suffixes for a rule whose further states only mark cells. */
  private static final Pattern ANNOTATED = Pattern.compile("(?i)(?<=.)(history|super)\\s*+(?=:|$)");

  static RuleText of(Literal literal, String written) throws BadValue {
    String bare = written.replaceAll(":.*|\\s", "").replace('_', '/');
    Optional<Bounds> bounds = Bounds.ofRule(written);
    RuleText text =
        new RuleText(literal, ANNOTATED.matcher(bare).replaceFirst(""), bounds.orElse(Bounds.ANY));
    if (bounds.isEmpty()) {
      throw text.error(
          "asks for a surface that life does not have; it has the torus (:T) and the plane (:P)");
    }
    return text;
  }

  /** Whether the rule is one like LifeHistory, whose odd states are live and even ones dead. */
  static boolean isAnnotated(String written) {
    return ANNOTATED.matcher(written).find();
  }

  String lowerCase() {
    return cased.toLowerCase(Locale.ROOT);
  }

  /** An error that quotes the rule, and goes on with these words. */
  BadValue error(String predicate) {
    return new BadValue("the rule " + literal.found() + " " + predicate, literal);
  }
}
