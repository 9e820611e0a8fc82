package cellophone.osc;

import cellophone.control.OscEndpoint;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Someone who sends or is sent to: a UDP socket, or the other end of a connection.
 *
 * @param connection null for UDP
 */
record Client(InetSocketAddress address, OscEndpoint.@Nullable Connection connection) {
  InetAddress host() {
    return address.getAddress();
  }

  /** A connection is always answered on itself. */
  Client at(int port) {
    return connection != null ? this : new Client(new InetSocketAddress(host(), port), null);
  }

  /** Some programs send each datagram from a new socket, so there the host stands for them. */
  boolean speaksFor(Client other) {
    boolean datagrams = connection == null && other.connection == null;
    return datagrams ? host().equals(other.host()) : equals(other);
  }

  Destination destination(UdpPort udp) {
    OscEndpoint.Connection line = connection;
    return line == null
        ? packet -> udp.send(packet, address)
        : new Destination() {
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
