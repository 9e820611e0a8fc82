package cellophone.osc;

import java.nio.ByteBuffer;

/** Somewhere to send packets. Sending never waits, and never fails. */
@FunctionalInterface
interface Destination {
  void send(ByteBuffer packet);

  /** Whether it is behind, and should be given nothing more for now. */
  default boolean isBusy() {
    return false;
  }

  /** Whether packets may be large, and need no pacing. */
  default boolean isConnection() {
    return false;
  }
}
