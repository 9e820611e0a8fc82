package cellophone.link;

import static java.util.Objects.requireNonNull;

import cellophone.support.Resources;
import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.MembershipKey;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** One socket in Link's multicast group, which it shares with other programs, and one for pings. */
final class LinkSockets implements Closeable {
  private static final InetSocketAddress GROUP = new InetSocketAddress("224.76.78.75", 20808);

  /** A flood must not keep the thread from its other work. */
  private static final int PACKETS_AT_A_TIME = 256;

  private final Resources resources = new Resources();
  private final Selector selector;
  private final DatagramChannel group;
  private final DatagramChannel pings;
  private final ByteBuffer packet = ByteBuffer.allocate(LinkPacket.MAX_BYTES + 1);

  /** By the interface's index, which is new when it has been unplugged. */
  private final Map<Integer, MembershipKey> memberships = new HashMap<>();

  LinkSockets() throws IOException {
    try {
      selector = resources.add(Selector.open());
      group = open(GROUP.getPort());
      pings = open(0);
    } catch (IOException e) {
      resources.close();
      throw e;
    }
  }

  private DatagramChannel open(int port) throws IOException {
    DatagramChannel channel = resources.add(DatagramChannel.open(StandardProtocolFamily.INET));
    channel.setOption(StandardSocketOptions.SO_REUSEADDR, port != 0);
    channel.bind(new InetSocketAddress(port)).configureBlocking(false);
    channel.register(selector, SelectionKey.OP_READ);
    return channel;
  }

  /** Joins the group on each network that has come, and leaves those that have gone. */
  void joinNetworks() throws IOException {
    Map<Integer, NetworkInterface> networks = new HashMap<>();
    NetworkInterface.networkInterfaces()
        .filter(each -> each.inetAddresses().anyMatch(Inet4Address.class::isInstance))
        .forEach(each -> networks.put(each.getIndex(), each));
    for (int index : List.copyOf(memberships.keySet())) {
      if (!networks.containsKey(index)) {
        requireNonNull(memberships.remove(index)).drop();
      }
    }
    networks.keySet().removeAll(memberships.keySet());
    for (NetworkInterface network : networks.values()) {
      try {
        memberships.put(network.getIndex(), group.join(GROUP.getAddress(), network));
      } catch (IOException withoutMulticast) {
        // Link is not on that network.
      }
    }
  }

  /** Waits for packets, at most so long, and passes each on with its sender. */
  void receive(long millis, BiConsumer<ByteBuffer, InetAddress> reader) throws IOException {
    selector.select(Math.max(1, millis));
    selector.selectedKeys().clear();
    // Pongs come first, since their time matters.
    for (DatagramChannel channel : List.of(pings, group)) {
      for (int count = 0;
          count < PACKETS_AT_A_TIME
              && channel.receive(packet.clear()) instanceof InetSocketAddress from;
          count++) {
        reader.accept(packet.flip(), from.getAddress());
      }
    }
  }

  void send(ByteBuffer ping, InetSocketAddress to) {
    try {
      pings.send(ping, to);
    } catch (IOException unreachable) {
      // It shows as a peer that does not answer.
    }
  }

  @Override
  public void close() throws IOException {
    resources.close();
  }
}
