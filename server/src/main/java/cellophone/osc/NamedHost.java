package cellophone.osc;

import cellophone.patch.Endpoint;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A receiver that the patch names. Until its name can be looked up, packets for it are let go. */
final class NamedHost implements Destination {
  private final Endpoint endpoint;
  private final UdpPort port;
  private volatile @Nullable InetSocketAddress found;

  NamedHost(Endpoint endpoint, UdpPort port) {
    this.endpoint = endpoint;
    this.port = port;
  }

  /** Whether looking it up may have to wait for a name server. */
  boolean isNamed() {
    return !endpoint.host().matches("localhost|\\d+(\\.\\d+){3}|.*:.*");
  }

  void lookUp(ClientErrorLog errorLog) {
    InetSocketAddress address = new InetSocketAddress(endpoint.host(), endpoint.port());
    if (address.isUnresolved()) {
      errorLog.log("cannot find the host '" + endpoint.host() + "'");
    } else {
      found = address;
    }
  }

  boolean isAt(Client client) {
    return client.connection() == null && client.address().equals(found);
  }

  @Override
  public void send(ByteBuffer packet) {
    InetSocketAddress to = found;
    if (to != null) {
      port.send(packet, to);
    }
  }
}
