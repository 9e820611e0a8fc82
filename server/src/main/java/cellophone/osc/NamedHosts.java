package cellophone.osc;

import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.support.HostResolver;
import cellophone.support.TimeSource;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The hosts that a patch names for OSC. One that cannot be found is a problem in the health. */
final class NamedHosts implements AutoCloseable {
  /** It is busy until its address is known, so that the first values wait for it. */
  private final class NamedDestination implements Destination {
    private final HostResolver.Host host;

    NamedDestination(HostResolver.Host host) {
      this.host = host;
    }

    @Override
    public void send(ByteBuffer packet) {
      InetSocketAddress to = host.address();
      if (to != null) {
        udp.accept(packet, to);
      }
    }

    @Override
    public boolean reaches(Client client) {
      return client.isUdp() && client.address().equals(host.address());
    }

    @Override
    public boolean isBusy() {
      return host.address() == null;
    }

    @Override
    public boolean isConnection() {
      return false;
    }

    @Override
    public void close() {
      host.close();
    }
  }

  private final BiConsumer<ByteBuffer, InetSocketAddress> udp;
  private final HostResolver resolver;

  /**
   * @param udp sends a datagram
   */
  NamedHosts(
      BiConsumer<ByteBuffer, InetSocketAddress> udp,
      HostResolver.NameService nameService,
      TimeSource time,
      Health health) {
    this.udp = udp;
    resolver =
        new HostResolver(
            health.supervisor(),
            "osc-lookup",
            nameService,
            time,
            missing -> health.problem("osc hosts", describe(missing)));
  }

  private static @Nullable String describe(List<String> missing) {
    return missing.isEmpty()
        ? null
        : "cannot find the host '" + String.join("' or '", missing) + "' for OSC";
  }

  HostResolver.Host host(Endpoint endpoint) {
    return resolver.host(endpoint.host(), endpoint.port());
  }

  /** Closing the destination ends its look-ups. */
  Destination destination(Endpoint endpoint) {
    return new NamedDestination(host(endpoint));
  }

  @Override
  public void close() {
    resolver.close();
  }
}
