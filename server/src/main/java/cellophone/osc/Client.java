package cellophone.osc;

import cellophone.control.OscEndpoint;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Another program's UDP socket, or its end of a TCP or WebSocket connection.
 *
 * @param connection null for UDP
 */
record Client(InetSocketAddress address, OscEndpoint.@Nullable Connection connection) {
  static Client of(OscEndpoint.Connection connection) {
    return new Client(connection.remote(), connection);
  }

  InetAddress host() {
    return address.getAddress();
  }

  boolean maySave() {
    return connection == null ? host().isLoopbackAddress() : connection.maySave();
  }

  boolean isUdp() {
    return connection == null;
  }

  /** Another UDP port of the same host. A connection stays itself, since it is its own way back. */
  Client atPort(int port) {
    return isUdp() ? new Client(new InetSocketAddress(host(), port), null) : this;
  }

  /**
   * Whether the two may be one program. Some programs send each datagram from a new socket, so over
   * UDP only the hosts are compared.
   */
  boolean mayBeSameProgram(Client other) {
    return (isUdp() && other.isUdp()) ? host().equals(other.host()) : equals(other);
  }

  void send(ByteBuffer packet, UdpPort udp) {
    if (connection == null) {
      udp.send(packet, address);
    } else {
      connection.send(packet);
    }
  }

  Destination destination(UdpPort udp) {
    return new Destination() {
      @Override
      public void send(ByteBuffer packet) {
        Client.this.send(packet, udp);
      }

      @Override
      public boolean reaches(Client client) {
        return client.equals(Client.this);
      }

      @Override
      public boolean isBusy() {
        return connection != null && connection.isBusy();
      }

      @Override
      public boolean isConnection() {
        return !isUdp();
      }
    };
  }
}
