package cellophone.light;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** One controller, by its address, with the universes of all modules that send to it. */
final class ArtNetNode {
  private final InetSocketAddress address;
  private final ArtNetSocket socket;
  private final List<Channels> modules = new ArrayList<>();
  private final Map<Integer, Universe> universes = new TreeMap<>();
  private final List<ByteBuffer> packets = new ArrayList<>();
  private final ByteBuffer sync = Universe.syncPacket();

  /**
   * A controller that has had an ArtSync shows nothing without one, so all its universes then get
   * one.
   */
  private boolean synchronous;

  ArtNetNode(InetSocketAddress address, ArtNetSocket socket) {
    this.address = address;
    this.socket = socket;
  }

  InetSocketAddress address() {
    return address;
  }

  void add(Channels module) {
    modules.add(module);
    forEachUniverse(module, universe -> universe.add(module));
    synchronous |= module.needsSync();
  }

  /** Its channels go to 0, unless another module has them. */
  void remove(Channels module) {
    modules.remove(module);
    forEachUniverse(module, universe -> universe.remove(module));
  }

  void markChanged(Channels module) {
    forEachUniverse(module, Universe::markChanged);
  }

  private void forEachUniverse(Channels module, Consumer<Universe> action) {
    for (int i = 0; i < module.universes(); i++) {
      action.accept(universes.computeIfAbsent(module.firstUniverse + i, Universe::new));
    }
  }

  /** Whether it has no module, and has been sent its last zeros. */
  boolean isUnused() {
    return universes.isEmpty();
  }

  /** Sends the universes that are due, and returns the nanoseconds until another is. */
  long sendDue(long now) {
    long wait = Long.MAX_VALUE;
    packets.clear();
    for (Universe universe : universes.values()) {
      long left = universe.waitNanos(now);
      if (left <= 0) {
        packets.add(universe.nextPacket(now));
      } else {
        wait = Math.min(wait, left);
      }
    }
    if (!packets.isEmpty()) {
      if (synchronous) {
        packets.add(sync.rewind());
      }
      send();
      universes.values().removeIf(Universe::isUnused);
    }
    return wait;
  }

  private void send() {
    try {
      socket.send(packets, address);
      modules.forEach(module -> module.target.succeed());
    } catch (IOException | IllegalArgumentException e) {
      modules.forEach(module -> module.target.fail(String.valueOf(e.getMessage())));
    }
  }
}
