package cellophone.engine;

import static java.util.Objects.requireNonNull;

/** A request that the running piece turns down. The message is for whoever sent it. */
public final class Refusal extends Exception {
  private static final long serialVersionUID = 1;

  public Refusal(String why) {
    super(why, null, false, false);
  }

  public String why() {
    return requireNonNull(getMessage());
  }
}
