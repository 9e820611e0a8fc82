package cellophone.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.patch.ClusterSettings;
import cellophone.patch.Endpoint;
import cellophone.support.Json;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import org.jgroups.Address;
import org.jgroups.BytesMessage;
import org.jgroups.JChannel;
import org.jgroups.Message;
import org.jgroups.Receiver;
import org.jgroups.View;
import org.jgroups.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries JSON between the machines. Until this one has a network it is a cluster of its own, and
 * hears only itself. For any thread.
 */
final class Transport implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Transport.class);
  private static final long RETRY_NANOS = 2_000_000_000;
  private static final long RECENT_NANOS = 6_000_000_000L;

  /** Is called on many threads. */
  interface Listener {
    /** The oldest first; after a split, the winning side. */
    void members(List<Member> members);

    void received(Member from, Json.Value message) throws IOException;

    /** For a machine that fetches it. Empty for none. */
    byte[] state();
  }

  private record LastDatagram(long nanos, @Nullable String refusal) {}

  private final List<String> names;
  private final Endpoint endpoint;
  private final Member self;
  private final HostAddresses hosts;
  private final DatagramCipher cipher;
  private final Listener listener;
  private final Map<String, LastDatagram> lastDatagrams = new ConcurrentHashMap<>();

  /** JGroups may hold a sender up, as while the coordinator changes. */
  private final BlockingQueue<Map<String, Object>> orderedQueue = new ArrayBlockingQueue<>(4096);

  private final Parker parker = new Parker(false);
  private final Thread connector = Threads.create("cluster-connect", this::connect);
  private final Thread sender = Threads.create("cluster-send", this::sendInOrder);
  private volatile @Nullable JChannel channel;
  private volatile @Nullable String trouble;
  private volatile boolean tried;
  private volatile boolean closed;
  private volatile byte[] fetched = {};

  Transport(ClusterSettings machines, DatagramCipher cipher, Listener listener) {
    names = List.copyOf(machines.machines().keySet());
    self = new Member(requireNonNull(machines.localMachine()), new SecureRandom().nextLong());
    endpoint = requireNonNull(machines.machines().get(self.name()));
    hosts = new HostAddresses(machines.machines());
    this.cipher = cipher;
    this.listener = listener;
  }

  void start() {
    connector.start();
    sender.start();
  }

  Member self() {
    return self;
  }

  private Address address(Member member) {
    return new UUID(names.indexOf(member.name()), member.run());
  }

  private Member member(Address address) {
    UUID id = (UUID) address;
    return new Member(names.get((int) id.getMostSignificantBits()), id.getLeastSignificantBits());
  }

  private void connect() {
    for (; !closed; parker.pauseNanos(RETRY_NANOS)) {
      hosts.lookUp();
      JChannel open = channel;
      if (open != null) {
        Protocols.updateHosts(open, hosts);
        continue;
      }
      try {
        open =
            Protocols.channel(
                hosts.own(self.name()),
                hosts,
                cipher,
                new KnownHostFilter(),
                Comparator.comparing(each -> member(each).name()));
        open.addAddressGenerator(() -> address(self))
            .name(self.name())
            .receiver(new ChannelReceiver())
            .connect("cellophone");
        channel = open;
        trouble = null;
      } catch (Exception e) {
        trouble =
            "cannot listen for the other machines on %s: %s".formatted(endpoint, e.getMessage());
        if (open != null) {
          open.close();
        }
      }
      tried = true;
    }
    if (channel != null) {
      channel.close();
    }
  }

  /** Whether the first attempt to reach the others is over. */
  boolean hasTried() {
    return tried;
  }

  /** Why this machine has no network; else null. */
  @Nullable String trouble() {
    return trouble;
  }

  /** Whether anything good has come from that machine lately, member or not. */
  boolean hears(String name) {
    return recentDatagram(name).filter(last -> last.refusal == null).isPresent();
  }

  /** Why what has come from it lately was refused. */
  Optional<String> refusal(String name) {
    return recentDatagram(name).map(LastDatagram::refusal);
  }

  private Optional<LastDatagram> recentDatagram(String name) {
    return Optional.ofNullable(lastDatagrams.get(name))
        .filter(last -> System.nanoTime() - last.nanos < RECENT_NANOS);
  }

  /** To all, this one too, and in one order for all. Returns false if too many are waiting. */
  boolean broadcastOrdered(Map<String, Object> message) {
    return orderedQueue.offer(message);
  }

  private void sendInOrder() {
    try {
      while (!closed) {
        send(null, orderedQueue.take());
      }
    } catch (InterruptedException closing) {
      // What still waits has nobody to go to.
    }
  }

  /** To all, this one too, and sure to arrive. */
  void broadcast(Map<String, Object> message) {
    send(null, message, Message.Flag.NO_TOTAL_ORDER);
  }

  /** To one, at once or never. */
  void sendUnreliably(Member to, Map<String, Object> message) {
    send(address(to), message, Message.Flag.OOB, Message.Flag.NO_RELIABILITY, Message.Flag.NO_FC);
  }

  private void send(@Nullable Address to, Map<String, Object> message, Message.Flag... flags) {
    byte[] bytes = Json.compact(message).getBytes(UTF_8);
    JChannel open = channel;
    try {
      if (open == null) {
        deliver(self, bytes, 0, bytes.length);
      } else {
        open.send(new BytesMessage(to, bytes).setFlag(flags));
      }
    } catch (Exception e) {
      if (!closed) {
        LOG.warn("a message to the other machines was lost: {}", e.toString());
      }
    }
  }

  private void deliver(Member from, byte[] bytes, int offset, int length) {
    try {
      listener.received(from, Json.parse(new String(bytes, offset, length, UTF_8)));
    } catch (IOException e) {
      LOG.warn("a message of the machine '{}' makes no sense: {}", from.name(), e.getMessage());
    }
  }

  /** That machine's state. One thread at a time may ask. */
  synchronized byte[] fetch(Member from, long millis) throws IOException {
    JChannel open = channel;
    try {
      fetched = new byte[0];
      requireNonNull(open).getState(address(from), millis);
    } catch (Exception e) {
      throw new IOException("'" + from.name() + "' does not answer", e);
    }
    byte[] state = fetched;
    fetched = new byte[0];
    if (state.length == 0) {
      throw new IOException("'" + from.name() + "' has no state to give just now");
    }
    return state;
  }

  private final class KnownHostFilter implements Protocols.DatagramFilter {
    @Override
    public boolean isKnown(InetSocketAddress from) {
      return hosts.nameOf(from) != null;
    }

    @Override
    public void received(InetSocketAddress from, @Nullable String refusal) {
      lastDatagrams.put(
          requireNonNullElse(hosts.nameOf(from), ""), new LastDatagram(System.nanoTime(), refusal));
    }
  }

  private final class ChannelReceiver implements Receiver {
    @Override
    public void viewAccepted(View view) {
      // A machine that restarts quickly is in it twice, until its last run is missed.
      Map<String, Member> newest = new LinkedHashMap<>();
      for (Address address : view) {
        newest.remove(member(address).name());
        newest.put(member(address).name(), member(address));
      }
      newest.replace(self.name(), self);
      listener.members(List.copyOf(newest.values()));
    }

    @Override
    public void receive(Message message) {
      if (message instanceof BytesMessage bytes) {
        deliver(member(bytes.getSrc()), bytes.getArray(), bytes.getOffset(), bytes.getLength());
      }
    }

    @Override
    public void getState(OutputStream out) throws IOException {
      out.write(listener.state());
    }

    @Override
    public void setState(InputStream in) throws IOException {
      fetched = in.readAllBytes();
    }
  }

  @Override
  public void close() {
    closed = true;
    sender.interrupt();
    parker.wake();
    Threads.join(connector, 5000);
  }
}
