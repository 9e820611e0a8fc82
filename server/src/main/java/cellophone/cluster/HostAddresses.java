package cellophone.cluster;

import cellophone.patch.Endpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The machines' socket addresses. Host names are looked up repeatedly, since one may resolve only
 * while its machine is on.
 */
final class HostAddresses {
  private final Map<String, Endpoint> machines;
  private final Map<String, InetSocketAddress> resolved = new ConcurrentHashMap<>();

  HostAddresses(Map<String, Endpoint> machines) {
    this.machines = machines;
  }

  /** Judges by spelling alone, so that a name server cannot decide whether a secret is needed. */
  static boolean areAllLoopback(Collection<Endpoint> machines) {
    return machines.stream()
        .allMatch(machine -> machine.host().matches("(?i)localhost|127(\\.\\d+){3}|::1"));
  }

  /** May block on a name server. */
  void lookUp() {
    machines.forEach(
        (name, machine) -> {
          InetSocketAddress address = new InetSocketAddress(machine.host(), machine.port());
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

  /** Returns null if no machine of the cluster has that address. */
  @Nullable String nameOf(InetSocketAddress address) {
    for (Map.Entry<String, InetSocketAddress> each : resolved.entrySet()) {
      if (each.getValue().equals(address)) {
        return each.getKey();
      }
    }
    return null;
  }
}
