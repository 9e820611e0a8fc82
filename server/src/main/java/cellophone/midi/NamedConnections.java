package cellophone.midi;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** One connection for each device that some part of the patch names. */
final class NamedConnections {
  private final Function<String, MidiConnection> factory;
  private final Map<String, MidiConnection> connections = new LinkedHashMap<>();

  NamedConnections(Function<String, MidiConnection> factory) {
    this.factory = factory;
  }

  /** Closes those of other devices, and makes the missing ones. Returns whether any changed. */
  boolean update(Collection<String> devices) {
    if (connections.keySet().containsAll(devices) && devices.containsAll(connections.keySet())) {
      return false;
    }
    List<MidiConnection> gone =
        connections.entrySet().stream()
            .filter(each -> !devices.contains(each.getKey()))
            .map(Map.Entry::getValue)
            .toList();
    connections.keySet().retainAll(devices);
    gone.forEach(MidiConnection::close);
    devices.forEach(device -> connections.computeIfAbsent(device, factory));
    return true;
  }

  Collection<MidiConnection> all() {
    return connections.values();
  }
}
