package cellophone.api;

import static java.util.Objects.requireNonNull;

/** Thrown when a {@link Literal} cannot be used. The message is shown to the user who wrote it. */
public final class BadValue extends Exception {
  private static final long serialVersionUID = 1;

  private final transient Place place;

  public BadValue(String why, Literal value) {
    super(why, null, false, false);
    this.place = value.place();
  }

  /** An error that reads "expected ..., but found ...". */
  public static BadValue expected(String expected, Literal value) {
    return new BadValue("expected " + expected + ", but found " + value.found(), value);
  }

  public Place place() {
    return place;
  }

  public String why() {
    return requireNonNull(getMessage());
  }
}
