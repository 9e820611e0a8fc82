package cellophone.control;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/** Where an edge that has connections of its own can hold conversations in OSC. */
public interface OscEndpoint {
  /** The edge's end of a connection. */
  interface Connection {
    InetSocketAddress remote();

    /** Copies the packet. It never waits, and never fails. */
    void send(ByteBuffer packet);

    /** Whether so much waits to go out that nothing more should be added for now. */
    boolean isBusy();
  }

  void receive(Connection from, ByteBuffer packet);

  void receive(Connection from, Message message);

  /** Ends its subscriptions. */
  void disconnect(Connection connection);

  /** Of UDP and TCP. */
  InetSocketAddress address();
}
