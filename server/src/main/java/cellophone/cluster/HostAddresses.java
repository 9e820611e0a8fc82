package cellophone.cluster;

import cellophone.patch.Endpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Where the machines are. Names are looked up again and again, since a machine may be off. */
final class HostAddresses {
  private final Map<String, Endpoint> machines;
  private final Map<String, InetSocketAddress> resolved = new ConcurrentHashMap<>();

  HostAddresses(Map<String, Endpoint> machines) {
    this.machines = machines;
  }

  /** By their spelling alone, so that a name server has no say in whether a secret is needed. */
  static boolean areAllLoopback(Collection<Endpoint> nodes) {
    return nodes.stream()
        .allMatch(node -> node.host().matches("(?i)localhost|127(\\.\\d+){3}|::1"));
  }

  /** It may wait for a name server. */
  void lookUp() {
    machines.forEach(
        (name, node) -> {
          InetSocketAddress address = new InetSocketAddress(node.host(), node.port());
          if (!address.isUnresolved()) {
            resolved.put(name, address);
          }
        });
  }

  InetSocketAddress own(String name) throws IOException {
    InetSocketAddress address = resolved.get(name);
    if (address == null) {
      throw new IOException("there is no such host");
    } else if (address.getAddress().isLoopbackAddress()
        && resolved.values().stream().anyMatch(other -> !other.getAddress().isLoopbackAddress())) {
      throw new IOException("here that is a loopback address, which the others cannot reach");
    }
    return address;
  }

  List<InetSocketAddress> all() {
    return List.copyOf(resolved.values());
  }

  /** Null for a stranger. */
  @Nullable String nameOf(InetSocketAddress address) {
    for (Map.Entry<String, InetSocketAddress> each : resolved.entrySet()) {
      if (each.getValue().equals(address)) {
        return each.getKey();
      }
    }
    return null;
  }
}
