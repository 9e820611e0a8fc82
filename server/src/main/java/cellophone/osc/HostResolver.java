package cellophone.osc;

import cellophone.engine.Health;
import cellophone.patch.Endpoint;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import cellophone.support.TimeSource;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Makes the destinations that a patch names. Host names are looked up on a thread of their own,
 * since a name server can take seconds, and again every ten seconds, since addresses change.
 */
final class HostResolver implements AutoCloseable {
  private static final long REFRESH_NANOS = 10_000_000_000L;
  private static final Pattern NEEDS_NO_NAME_SERVER =
      Pattern.compile("localhost|\\d+(\\.\\d+){3}|.*:.*");

  /** It is busy until its address is known, so that the first values wait for it. */
  final class NamedHost implements Destination {
    final Endpoint endpoint;
    volatile @Nullable InetSocketAddress address;
    volatile boolean missing;
    long nextLookUp = time.nanos();

    NamedHost(Endpoint endpoint) {
      this.endpoint = endpoint;
    }

    /** After a failure the last known address stays in use. */
    void lookUp() {
      InetSocketAddress found = nameService.apply(endpoint);
      if (found.isUnresolved()) {
        errorLog.log("cannot find the host '" + endpoint.host() + "'");
      } else {
        address = found;
      }
      missing = address == null;
    }

    @Override
    public void send(ByteBuffer packet) {
      InetSocketAddress to = address;
      if (to != null) {
        udp.accept(packet, to);
      }
    }

    @Override
    public boolean reaches(Client client) {
      return client.isUdp() && client.address().equals(address);
    }

    @Override
    public boolean isBusy() {
      return address == null;
    }

    @Override
    public boolean isConnection() {
      return false;
    }

    @Override
    public void close() {
      hosts.remove(this);
      reportMissing();
    }
  }

  private final BiConsumer<ByteBuffer, InetSocketAddress> udp;
  private final Function<Endpoint, InetSocketAddress> nameService;
  private final TimeSource time;
  private final Health health;
  private final ClientErrorLog errorLog;
  private final SupervisedThread thread;

  /** Those that are looked up again and again. */
  private final List<NamedHost> hosts = new CopyOnWriteArrayList<>();

  /**
   * @param udp sends a datagram
   * @param nameService may block, and returns an unresolved address for an unknown host
   */
  HostResolver(
      BiConsumer<ByteBuffer, InetSocketAddress> udp,
      Function<Endpoint, InetSocketAddress> nameService,
      TimeSource time,
      Health health,
      ClientErrorLog errorLog) {
    this.udp = udp;
    this.nameService = nameService;
    this.time = time;
    this.health = health;
    this.errorLog = errorLog;
    thread = health.supervisor().thread("osc-lookup", this::lookUpDue);
  }

  /** Closing the destination ends its look-ups. The thread starts with the first host name. */
  NamedHost destination(Endpoint endpoint) {
    NamedHost host = new NamedHost(endpoint);
    if (NEEDS_NO_NAME_SERVER.matcher(endpoint.host()).matches()) {
      host.lookUp();
    }
    if (host.address == null) {
      hosts.add(host);
      thread.start();
      thread.wake();
    }
    return host;
  }

  private long lookUpDue() {
    reportMissing();
    long wait = ThreadJob.UNTIL_WOKEN;
    for (NamedHost host : hosts) {
      long left = host.nextLookUp - time.nanos();
      if (left <= 0) {
        host.nextLookUp = time.nanos() + REFRESH_NANOS;
        host.lookUp();
        return 0;
      }
      wait = Math.min(wait, left);
    }
    return wait;
  }

  private synchronized void reportMissing() {
    List<String> names =
        hosts.stream()
            .filter(host -> host.missing)
            .map(host -> "'" + host.endpoint.host() + "'")
            .distinct()
            .toList();
    health.problem(
        "osc hosts",
        names.isEmpty() ? null : "cannot find the host " + String.join(" or ", names) + " for OSC");
  }

  /** Does not wait for a look-up, which cannot be interrupted. */
  @Override
  public void close() {
    thread.close(100);
  }
}
