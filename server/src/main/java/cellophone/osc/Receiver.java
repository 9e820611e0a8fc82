package cellophone.osc;

import java.nio.ByteBuffer;

/** Somewhere to send packets. Sending never waits, and never fails. */
@FunctionalInterface
interface Receiver {
  void send(ByteBuffer packet);
}
