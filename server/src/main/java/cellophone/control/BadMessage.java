package cellophone.control;

import static java.util.Objects.requireNonNull;

/** A message that is turned down. Nothing that came with it takes effect. */
public final class BadMessage extends Exception {
  private static final long serialVersionUID = 1;

  private final String address;

  /** The address is empty where none could be read. */
  public BadMessage(String address, String why) {
    super(why, null, false, false);
    this.address = address;
  }

  public String address() {
    return address;
  }

  public String why() {
    return requireNonNull(getMessage());
  }
}
