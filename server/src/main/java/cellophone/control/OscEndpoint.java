package cellophone.control;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/** The OSC server, as seen by an edge that brings connections of its own, such as WebSockets. */
public interface OscEndpoint {
  /** The edge's end of a connection. */
  interface Connection {
    InetSocketAddress remote();

    /** Whether it may have the patch saved, in a run that allows that. */
    default boolean maySave() {
      return remote().getAddress().isLoopbackAddress();
    }

    /** Copies the packet. It never waits, and never fails. */
    void send(ByteBuffer packet);

    /** Whether so much waits to go out that nothing more should be added for now. */
    boolean isBusy();
  }

  void receive(Connection from, ByteBuffer packet);

  void receive(Connection from, Message message);

  /** Ends the notes that the connection holds. */
  void releaseNotes(Connection connection);

  /** Ends the connection's subscriptions and notes. */
  void disconnect(Connection connection);

  /** Where the server listens, for UDP and TCP alike. */
  InetSocketAddress address();
}
