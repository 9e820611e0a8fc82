package cellophone.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.patch.ClusterSettings;
import cellophone.patch.Endpoint;
import cellophone.support.Json;
import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.ThreadJob;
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
 * Carries JSON messages between the machines over JGroups. Until the channel connects, this machine
 * receives only its own messages. Thread-safe.
 */
final class Transport implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Transport.class);
  private static final long RETRY_NANOS = 2_000_000_000;
  private static final long RECENT_NANOS = 6_000_000_000L;

  /** Is called on JGroups' threads and on the senders'. */
  interface Listener {
    /** {@link Transport#takeChangedMembers} has news. */
    void membersChanged();

    /** A callback has thrown on one of JGroups' threads, where nobody would see it. */
    void failed(Throwable thrown);

    void received(Member from, Json.Value message) throws IOException;

    /** The state for a machine that asks for it; empty if there is none. */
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

  /**
   * JGroups may block a sender, as while its coordinator changes, so another thread sends these.
   */
  private final BlockingQueue<Map<String, Object>> orderedQueue = new ArrayBlockingQueue<>(4096);

  private final SupervisedThread connector;
  private final SupervisedThread sender;
  private volatile @Nullable View view;
  private @Nullable View takenView;
  private volatile @Nullable JChannel channel;
  private volatile @Nullable String problem;
  private volatile boolean tried;
  private volatile boolean closed;
  private volatile byte[] fetched = {};

  Transport(
      ClusterSettings machines, DatagramCipher cipher, Listener listener, Supervisor supervisor) {
    names = List.copyOf(machines.machines().keySet());
    self = new Member(requireNonNull(machines.localMachine()), new SecureRandom().nextLong());
    endpoint = requireNonNull(machines.machines().get(self.name()));
    hosts = new HostAddresses(machines.machines());
    this.cipher = cipher;
    this.listener = listener;
    connector = supervisor.thread("cluster-connect", new ConnectJob());
    sender = supervisor.thread("cluster-send", this::sendNextOrdered);
  }

  void start() {
    connector.start();
    sender.start();
  }

  boolean isClosed() {
    return closed;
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

  /** Connects the channel, and from then on keeps the hosts' addresses up to date. */
  private final class ConnectJob implements ThreadJob {
    private @Nullable JChannel connecting;

    @Override
    public long step() {
      hosts.lookUp();
      JChannel open = channel;
      if (open == null) {
        connect();
      } else {
        Protocols.updateHosts(open, hosts);
      }
      return RETRY_NANOS;
    }

    private void connect() {
      try {
        closeHalfConnected();
        connecting =
            Protocols.channel(
                hosts.own(self.name()),
                hosts,
                cipher,
                new KnownHostFilter(),
                Comparator.comparing(each -> member(each).name()));
        connecting
            .addAddressGenerator(() -> address(self))
            .name(self.name())
            .receiver(new ChannelReceiver())
            .connect("cellophone");
        channel = connecting;
        connecting = null;
        problem = null;
      } catch (Exception e) {
        problem =
            "cannot listen for the other machines on %s: %s".formatted(endpoint, e.getMessage());
        closeHalfConnected();
      }
      tried = true;
    }

    /** Frees the port of a channel that is half connected. One that is connected is left alone. */
    @Override
    public void cleanUp() {
      tried = true;
      closeHalfConnected();
    }

    private void closeHalfConnected() {
      if (connecting != null) {
        connecting.close();
        connecting = null;
      }
    }

    @Override
    public void finish() {
      if (channel != null) {
        channel.close();
      }
    }
  }

  /**
   * The members, if they have changed since the last call; else null. The oldest comes first, and
   * after a merge the winning partition does. Only the cluster thread calls this.
   */
  @Nullable List<Member> takeChangedMembers() {
    View current = view;
    if (current == null || current.equals(takenView)) {
      return null;
    }
    // After a quick restart a machine is in the view twice, until its old process times out.
    Map<String, Member> newest = new LinkedHashMap<>();
    for (Address address : current) {
      newest.remove(member(address).name());
      newest.put(member(address).name(), member(address));
    }
    newest.replace(self.name(), self);
    List<Member> members = List.copyOf(newest.values());
    takenView = current;
    return members;
  }

  /** Whether the first attempt to reach the others is over. */
  boolean hasTried() {
    return tried;
  }

  /** Why the channel cannot connect; null if it can. */
  @Nullable String problem() {
    return problem;
  }

  /** Whether a valid datagram has recently come from that machine, member or not. */
  boolean isReachable(String name) {
    return recentDatagram(name).filter(last -> last.refusal == null).isPresent();
  }

  /** Why that machine's most recent datagram was refused, if it was. */
  Optional<String> refusal(String name) {
    return recentDatagram(name).map(LastDatagram::refusal);
  }

  private Optional<LastDatagram> recentDatagram(String name) {
    return Optional.ofNullable(lastDatagrams.get(name))
        .filter(last -> System.nanoTime() - last.nanos < RECENT_NANOS);
  }

  /**
   * Sends to all members, this one included, in total order. Returns false if the queue is full.
   */
  boolean broadcastOrdered(Map<String, Object> message) {
    boolean queued = orderedQueue.offer(message);
    sender.wake();
    return queued;
  }

  /**
   * A message is not sent again after a throw, since a bundle that arrived twice would apply twice.
   */
  private long sendNextOrdered() {
    Map<String, Object> message = orderedQueue.poll();
    if (message == null) {
      return ThreadJob.UNTIL_WOKEN;
    }
    send(null, message);
    return 0;
  }

  /** Sends reliably to all members, this one included, but not in total order. */
  void broadcast(Map<String, Object> message) {
    send(null, message, Message.Flag.NO_TOTAL_ORDER);
  }

  /** Sends to one member without queueing or retransmission. */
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

  /** Fetches that machine's state, and blocks for at most {@code millis}. */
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

    @Override
    public void failed(Throwable thrown) {
      listener.failed(thrown);
    }
  }

  private final class ChannelReceiver implements Receiver {
    @Override
    public void viewAccepted(View accepted) {
      view = accepted;
      listener.membersChanged();
    }

    @Override
    public void receive(Message message) {
      try {
        if (message instanceof BytesMessage bytes) {
          deliver(member(bytes.getSrc()), bytes.getArray(), bytes.getOffset(), bytes.getLength());
        }
      } catch (RuntimeException | Error e) {
        listener.failed(e);
      }
    }

    @Override
    public void getState(OutputStream out) throws IOException {
      try {
        out.write(listener.state());
      } catch (RuntimeException | Error e) {
        listener.failed(e);
      }
    }

    @Override
    public void setState(InputStream in) throws IOException {
      try {
        fetched = in.readAllBytes();
      } catch (RuntimeException | Error e) {
        listener.failed(e);
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    sender.close(100);
    connector.close(5000);
  }
}
