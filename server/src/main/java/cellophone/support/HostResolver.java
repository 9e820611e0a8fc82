package cellophone.support;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Looks up host names on a thread of its own, since a name server can take seconds, and again every
 * ten seconds, since addresses change.
 */
public final class HostResolver implements AutoCloseable {
  private static final long REFRESH_NANOS = 10_000_000_000L;
  private static final Pattern NEEDS_NO_NAME_SERVER =
      Pattern.compile("localhost|\\d+(\\.\\d+){3}|.*:.*");

  /** May block, and returns an unresolved address for an unknown host. */
  public interface NameService extends BiFunction<String, Integer, InetSocketAddress> {}

  /** A host and a port. Closing it ends its look-ups. */
  public final class Host implements AutoCloseable {
    private final String name;
    private final int port;
    private volatile @Nullable InetSocketAddress address;
    private volatile boolean lookedUp;
    private long nextLookUp = time.nanos();

    private Host(String name, int port) {
      this.name = name;
      this.port = port;
    }

    /** Null until it has been found. After a failure the last known address stays in use. */
    public @Nullable InetSocketAddress address() {
      return address;
    }

    /** Whether the first look-up has ended. */
    public boolean isLookedUp() {
      return lookedUp;
    }

    private void lookUp() {
      InetSocketAddress found = nameService.apply(name, port);
      address = found.isUnresolved() ? address : found;
      lookedUp = true;
    }

    @Override
    public void close() {
      hosts.remove(this);
      report();
    }
  }

  private final NameService nameService;
  private final TimeSource time;
  private final Consumer<List<String>> listener;
  private final SupervisedThread thread;

  /** Those that are looked up again and again. */
  private final List<Host> hosts = new CopyOnWriteArrayList<>();

  /**
   * @param listener gets the names that cannot be found, after each look-up and each closing
   */
  public HostResolver(
      Supervisor supervisor,
      String threadName,
      NameService nameService,
      TimeSource time,
      Consumer<List<String>> listener) {
    this.nameService = nameService;
    this.time = time;
    this.listener = listener;
    thread = supervisor.thread(threadName, this::lookUpDue);
  }

  /** The thread starts with the first name that needs it. */
  public Host host(String name, int port) {
    Host host = new Host(name, port);
    if (NEEDS_NO_NAME_SERVER.matcher(name).matches()) {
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
    report();
    long wait = ThreadJob.UNTIL_WOKEN;
    for (Host host : hosts) {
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

  private synchronized void report() {
    listener.accept(
        hosts.stream()
            .filter(host -> host.lookedUp && host.address == null)
            .map(host -> host.name)
            .distinct()
            .toList());
  }

  /** Does not wait for a look-up, which cannot be interrupted. */
  @Override
  public void close() {
    thread.close(100);
  }
}
