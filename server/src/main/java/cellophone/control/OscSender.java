package cellophone.control;

import cellophone.patch.Endpoint;

/** Sends the messages that a patch has for other programs. Thread-safe; it never waits. */
@FunctionalInterface
public interface OscSender {
  /** For a render, which sends nothing. */
  OscSender NONE = (to, message, sample, then) -> {};

  /**
   * Sends the message when that sample is heard, or at once for {@link Controller#NOW}.
   *
   * @param then is run on the sending thread once it has left, or could not; it must not block
   */
  void send(Endpoint to, Message message, long sample, Runnable then);
}
