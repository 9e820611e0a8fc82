package cellophone.light;

import static java.util.Objects.requireNonNull;

import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.patch.ModulePlan;
import cellophone.support.HostResolver;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * The controller of one {@code artnet} or {@code dmx} module. While it cannot be reached, that is a
 * problem in the health.
 */
final class ArtNetTarget {
  private final ModulePlan module;
  private final Endpoint endpoint;
  private final HostResolver.Host host;
  private final Health health;
  private boolean failing;
  private boolean closed;

  ArtNetTarget(ModulePlan module, HostResolver resolver, Health health) {
    this.module = module;
    this.health = health;
    endpoint = (Endpoint) requireNonNull(module.setting("to"));
    host = resolver.host(endpoint.host(), endpoint.port());
  }

  boolean isLookedUp() {
    return host.isLookedUp();
  }

  /** Null while the host is not known. */
  @Nullable InetSocketAddress address() {
    return host.address();
  }

  void succeed() {
    if (failing && !closed) {
      failing = false;
      health.problem(topic(), null);
    }
  }

  /** Counts a frame that could not be sent. */
  void fail(String why) {
    if (closed) {
      return;
    }
    failing = true;
    health.dropped.incrementAndGet();
    health.problem(
        topic(),
        "'%s' cannot reach %s, and goes on trying: %s".formatted(module.name(), endpoint, why));
  }

  /** It reports no more, since a successor may have the same name. */
  void close() {
    closed = true;
    host.close();
    health.problem(topic(), null);
  }

  private String topic() {
    return "artnet " + module.key();
  }
}
