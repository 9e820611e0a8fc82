package cellophone.osc;

import cellophone.control.Switchboard;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Someone who sends or is sent to: a UDP socket, or the other end of a connection.
 *
 * @param connection null for UDP
 */
record Party(InetSocketAddress address, Switchboard.@Nullable Connection connection) {
  InetAddress host() {
    return address.getAddress();
  }

  /** A connection is always answered on itself. */
  Party at(int port) {
    return connection != null ? this : new Party(new InetSocketAddress(host(), port), null);
  }

  /** Some programs send each datagram from a new socket, so there the host stands for them. */
  boolean speaksFor(Party other) {
    boolean datagrams = connection == null && other.connection == null;
    return datagrams ? host().equals(other.host()) : equals(other);
  }

  Receiver receiver(UdpPort udp) {
    Switchboard.Connection line = connection;
    return line == null
        ? packet -> udp.send(packet, address)
        : new Receiver() {
          @Override
          public void send(ByteBuffer packet) {
            line.send(packet);
          }

          @Override
          public boolean isBusy() {
            return line.isBusy();
          }

          @Override
          public boolean isConnection() {
            return true;
          }
        };
  }
}
