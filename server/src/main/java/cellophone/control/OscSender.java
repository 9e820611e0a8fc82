package cellophone.control;

import cellophone.patch.Endpoint;

/** Sends the messages that a patch has for other programs. Thread-safe; it never waits. */
@FunctionalInterface
public interface OscSender {
  /** For a render, which sends nothing. */
  OscSender NONE = (to, message, sample) -> {};

  /** Sends the message when that sample is heard, or at once for {@link Controller#NOW}. */
  void send(Endpoint to, Message message, long sample);
}
