package cellophone.takes;

/** How a take has ended. */
public sealed interface Outcome<R> {
  record Done<R>(R result) implements Outcome<R> {}

  /** {@code why} is a sentence for the user, without its full stop. */
  record Failed<R>(Cause cause, String why) implements Outcome<R> {}

  enum Cause {
    /** The patch is not valid with the take's values. */
    REFUSED,
    FAULT,
    TOO_LONG
  }
}
