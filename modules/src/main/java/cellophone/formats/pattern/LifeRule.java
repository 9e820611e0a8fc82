package cellophone.formats.pattern;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Place;
import cellophone.api.Type;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A rule of {@code life}, in any of Golly's notations. Its {@code toString} is the canonical
 * spelling, which reads back as the same rule.
 */
public sealed interface LifeRule permits TotalisticRule, HenselRule, LargerThanLifeRule {
  /** The parameter type for a grid of one plane. */
  Type<LifeRule> IN_2D = new ParameterType(false);

  /** The parameter type for a grid of several planes, which takes only totalistic rules. */
  Type<LifeRule> IN_3D = new ParameterType(true);

  /** The most states of any rule. */
  int MAX_STATES = 256;

  /** Above 2, a cell that does not survive passes through the further states before it is dead. */
  int states();

  Bounds bounds();

  /** How many cells away the farthest neighbour is. */
  default int range() {
    return 1;
  }

  /** Reads a rule as a pattern file spells it. */
  static LifeRule read(String written, Type<LifeRule> type) throws BadValue {
    return type.read(new Literal.Text(written, Place.MESSAGE));
  }

  /**
   * Reads text in any notation, or Bays's list of four counts: the least and the most to survive,
   * and the least and the most to be born.
   */
  record ParameterType(boolean is3d) implements Type<LifeRule> {
    @Override
    public String expects() {
      return is3d
          ? "a rule such as B3/S23, 345/3/6 or B6/S5..7"
          : "a rule such as B3/S23, 345/3/6, B2-a/S12 or R5,C0,M1,S34..58,B34..45,NM";
    }

    @Override
    public LifeRule read(Literal literal) throws BadValue {
      if (literal instanceof Literal.Items) {
        return TotalisticRule.ofBays(literal);
      }
      RuleText text = RuleText.of(literal, literal.text(expects()));
      LifeRule rule =
          parse(text)
              .orElseThrow(() -> text.error("is not one that life runs; it takes " + expects()));
      if (is3d && !(rule instanceof TotalisticRule)) {
        throw text.error("is for two dimensions, but this grid has a depth");
      }
      return rule;
    }

    private static Optional<? extends LifeRule> parse(RuleText text) throws BadValue {
      if (LargerThanLifeRule.isMeant(text)) {
        return Optional.of(LargerThanLifeRule.parse(text));
      }
      Optional<TotalisticRule> totalistic = TotalisticRule.parse(text);
      return totalistic.isPresent() && !HenselRule.endsInLetterC(text)
          ? totalistic
          : HenselRule.parse(text);
    }

    @Override
    public Object write(LifeRule rule) {
      return rule.toString();
    }

    @Override
    public Map<String, Object> schema() {
      return Map.of("type", List.of("string", "array"));
    }

    @Override
    public Object shaping(LifeRule rule) {
      return List.of(rule.states(), rule.bounds().suffix());
    }
  }
}
