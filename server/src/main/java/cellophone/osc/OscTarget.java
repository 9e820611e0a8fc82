package cellophone.osc;

import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.patch.OwnPort;
import cellophone.support.HostResolver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A program that rules, cues or {@code osc-out} modules send to. While it cannot be reached, that
 * is a problem in the health. For one thread.
 */
final class OscTarget implements AutoCloseable {
  private final Endpoint endpoint;
  private final HostResolver.Host host;
  private final UdpPort udp;
  private final Health health;
  private @Nullable InetSocketAddress address;
  private boolean lookedUp;
  private boolean ownPort;
  private boolean failing;

  OscTarget(Endpoint endpoint, NamedHosts hosts, UdpPort udp, Health health) {
    this.endpoint = endpoint;
    this.udp = udp;
    this.health = health;
    host = hosts.host(endpoint);
  }

  /**
   * Takes what the resolver has found. Nothing changes between two calls, so messages keep their
   * order.
   */
  void refresh() {
    lookedUp = host.isLookedUp();
    InetSocketAddress found = host.address();
    if (found != null && !found.equals(address)) {
      address = found;
      ownPort = udp.isAt(found);
      report(ownPort ? OwnPort.refusal(endpoint) : null);
    }
  }

  /** Whether the first look-up has ended. */
  boolean isLookedUp() {
    return lookedUp;
  }

  /** Sends the packet, or drops it. The resolver reports a host that is not known. */
  void send(ByteBuffer packet) {
    if (address == null || ownPort) {
      health.dropped.incrementAndGet();
      return;
    }
    try {
      udp.sendOrThrow(packet, address);
      if (failing) {
        report(null);
      }
    } catch (IOException | IllegalArgumentException e) {
      health.dropped.incrementAndGet();
      report("cannot send OSC to %s, and goes on trying: %s".formatted(endpoint, e.getMessage()));
    }
  }

  private void report(@Nullable String why) {
    failing = why != null;
    health.problem("osc to " + endpoint, why);
  }

  @Override
  public void close() {
    host.close();
    report(null);
  }
}
