package cellophone.formula;

import static java.util.Objects.requireNonNull;

/** A mistake in the syntax of a formula. The message is shown to the user who wrote it. */
public final class BadFormula extends Exception {
  private static final long serialVersionUID = 1;

  private final int offset;
  private final String unknownFunction;

  BadFormula(int offset, String why) {
    this(offset, why, "");
  }

  BadFormula(int offset, String why, String unknownFunction) {
    super(why, null, false, false);
    this.offset = offset;
    this.unknownFunction = unknownFunction;
  }

  /** The index in the text of the character that is wrong. */
  public int offset() {
    return offset;
  }

  public String why() {
    return requireNonNull(getMessage());
  }

  /** The name for which the caller may suggest a function; empty for other mistakes. */
  public String unknownFunction() {
    return unknownFunction;
  }
}
