package cellophone.api;

import static java.util.Objects.requireNonNull;

/** A written value that cannot be used. The message is for the person who wrote it. */
public final class BadValue extends Exception {
  private static final long serialVersionUID = 1;

  private final transient Place place;

  public BadValue(String why, Literal value) {
    super(why, null, false, false);
    this.place = value.place();
  }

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
