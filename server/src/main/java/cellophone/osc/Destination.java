package cellophone.osc;

import java.nio.ByteBuffer;

/** Where a subscriber's packets go. */
interface Destination {
  /** Sends or copies the packet, without waiting. A packet that cannot be sent is dropped. */
  void send(ByteBuffer packet);

  /** Whether the packets go to that client. */
  boolean reaches(Client client);

  /** Whether it should be given nothing more for now. */
  boolean isBusy();

  /** Whether it is a TCP or WebSocket connection, whose packets may be large and need no pacing. */
  boolean isConnection();

  /** Called when its subscriber has been removed. */
  default void close() {}
}
