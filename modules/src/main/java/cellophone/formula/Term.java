package cellophone.formula;

import org.jspecify.annotations.Nullable;

/**
 * One term of a parsed formula. The terms are in postfix order, and their positions index the text.
 */
public sealed interface Term {
  /**
   * A number.
   *
   * @param unit the letters that touch it, in lower case; may be empty
   */
  record Quantity(double value, String unit, int unitStart) implements Term {}

  /**
   * A name, with any parts after dots.
   *
   * @param aggregate the function such as {@code sum} of which it is a whole argument, if any
   * @param isPitch whether it stands inside {@code hz(...)}
   */
  record Name(int start, int end, @Nullable Operator aggregate, boolean isPitch) implements Term {}

  /** An operator or a function, applied to that many of the results before it. */
  record Call(Operator operator, int arguments) implements Term {}
}
