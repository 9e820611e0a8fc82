package cellophone.control;

import static java.util.Objects.requireNonNull;

/** Why a message is refused. No other message of its bundle takes effect either. */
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
