package cellophone.engine;

import static java.util.Objects.requireNonNull;

/** Thrown when the running piece refuses a request. The message is meant for the sender. */
public final class Refusal extends Exception {
  private static final long serialVersionUID = 1;

  public Refusal(String why) {
    super(why, null, false, false);
  }

  public String why() {
    return requireNonNull(getMessage());
  }
}
