package cellophone.osc;

import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.ChangeTracker;
import cellophone.control.Controller;
import cellophone.patch.Endpoint;
import cellophone.patch.OscSettings;
import cellophone.patch.Patch;
import cellophone.patch.StreamStyle;
import cellophone.stream.Streams;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Who is sent what, and the thread that sends it. */
final class Publisher implements AutoCloseable {
  private static final long LAPSE_NANOS = 60_000_000_000L;
  private static final long POLL_NANOS = 25_000_000;
  private static final long IDLE_NANOS = 250_000_000;
  private static final int MOST_WISHES = 1024;
  private static final int MOST_STREAMS = 1024;

  /** A subscriber, with what it takes to tell its messages from others' and to let it lapse. */
  private static final class Entry {
    final Subscriber subscriber;
    final Predicate<Client> isAt;

    /** The socket that subscribed; null for one that the patch names. */
    volatile @Nullable Client origin;

    volatile long hostHeard;
    volatile long socketHeard;

    Entry(Subscriber subscriber, Predicate<Client> isAt) {
      this.subscriber = subscriber;
      this.isAt = isAt;
    }

    /** A connection's subscriptions last as long as it does. */
    boolean canLapse() {
      Client asker = origin;
      return asker != null && asker.connection() == null;
    }
  }

  private final Controller controller;
  private final UdpPort port;
  private final SendContext context;
  private final ClientErrorLog errorLog;
  private final ChangeTracker changes;
  private final List<Entry> entries = new CopyOnWriteArrayList<>();
  private AddressSpace addresses;
  private List<Object> permanent = List.of();
  private long polledAt;
  private volatile boolean closed;

  Publisher(Controller controller, UdpPort port, SendContext context, ClientErrorLog errorLog) {
    this.controller = controller;
    this.port = port;
    this.context = context;
    this.errorLog = errorLog;
    changes = new ChangeTracker(controller);
    addresses = controller.addresses();
    polledAt = context.time().nanos();
    openPermanent();
  }

  /** Anew, if a reload has changed who they are. */
  private void openPermanent() {
    List<Object> wanted = List.of(addresses.patch().osc().clients(), addresses.patch().streams());
    if (wanted.equals(permanent)) {
      return;
    }
    permanent = wanted;
    entries.stream().filter(each -> each.origin == null).forEach(this::drop);
    for (OscSettings.PermanentClient client : addresses.patch().osc().clients()) {
      boolean all = client.patterns().isEmpty();
      permanent(client.to(), all ? List.of("/") : client.patterns(), all ? null : client.style());
    }
    for (Patch.PermanentStream stream : addresses.patch().streams()) {
      List<String> address =
          addresses.streams().stream()
              .filter(each -> each.source().equals(stream.from()))
              .map(AddressSpace.StreamAddress::address)
              .toList();
      permanent(stream.to(), address, stream.style());
    }
  }

  private void permanent(Endpoint to, List<String> patterns, @Nullable StreamStyle style) {
    NamedHost host = port.receiver(to);
    Subscriber subscriber = new Subscriber(host, controller, context);
    for (String pattern : patterns) {
      try {
        subscriber.add(wish(pattern, style));
      } catch (BadMessage e) {
        errorLog.log("the client " + to + " gets nothing for " + pattern + ": " + e.why());
      }
    }
    entries.add(new Entry(subscriber, host::isAt));
  }

  private Subscription wish(String pattern, @Nullable StreamStyle style) throws BadMessage {
    Subscription subscription = Subscription.of(pattern, style);
    if (!subscription.coversAny(controller.addresses())) {
      throw new BadMessage(
          "/server/subscribe",
          controller.addresses().explainUnknown(subscription.form().strip(subscription.key())));
    }
    return subscription;
  }

  synchronized void subscribe(Client sender, Client to, String pattern, StreamStyle style)
      throws BadMessage {
    Subscription subscription = wish(pattern, style);
    Entry entry = find(to);
    checkRoom(entry, subscription);
    if (entry == null) {
      entry = new Entry(new Subscriber(to.destination(port), controller, context), to::equals);
      entries.add(entry);
    }
    entry.origin = sender;
    heard(sender);
    entry.subscriber.add(subscription);
    context.senderParker().wake();
  }

  private @Nullable Entry find(Client to) {
    return entries.stream()
        .filter(each -> each.origin != null && each.isAt.test(to))
        .findFirst()
        .orElse(null);
  }

  private void checkRoom(@Nullable Entry entry, Subscription subscription) throws BadMessage {
    if (entry == null && entries.size() >= OscSettings.MAX_SUBSCRIBERS) {
      // Programs on a host that is still heard from may be long gone.
      long now = context.time().nanos();
      entries.stream()
          .filter(each -> each.canLapse() && now - each.socketHeard > LAPSE_NANOS)
          .max(Comparator.comparingLong(each -> now - each.socketHeard))
          .ifPresent(this::drop);
    }
    List<Subscription> wishes =
        new ArrayList<>(entry == null ? List.of() : entry.subscriber.wishes.values());
    wishes.add(subscription);
    List<Map.Entry<AddressSpace.StreamAddress, StreamStyle>> streams =
        new ArrayList<>(Subscriber.wanted(wishes, addresses).entrySet());
    entries.stream()
        .filter(each -> !each.equals(entry))
        .forEach(
            each ->
                streams.addAll(
                    Subscriber.wanted(each.subscriber.wishes.values(), addresses).entrySet()));
    long bytes =
        Streams.bytes(
            streams.stream()
                .map(
                    each ->
                        new Streams.Request(
                            each.getKey().source(), each.getKey().shape(), each.getValue()))
                .toList(),
            addresses.patch().audio());
    String full = null;
    if (entry == null && entries.size() >= OscSettings.MAX_SUBSCRIBERS) {
      full = "there are already 64 subscribers, which is the limit";
    } else if (wishes.size() > MOST_WISHES || streams.size() > MOST_STREAMS) {
      full = "that would pass the limit of 1,024 patterns a subscriber, or of 1,024 streams";
    } else if (bytes > Runtime.getRuntime().maxMemory() / 8) {
      full = "the streams would take too much memory; ask for a smaller size or fps";
    }
    if (full != null) {
      throw new BadMessage("/server/subscribe", full);
    }
  }

  /**
   * Ends one pattern, or all if it is null. With no receiver at {@code to}, it is for all of the
   * sender's host, since some programs send each message from another port.
   */
  synchronized void unsubscribe(Client sender, Client to, boolean named, @Nullable String pattern) {
    List<Entry> own =
        entries.stream()
            .filter(
                each ->
                    each.origin != null
                        && (each.isAt.test(to) || (!named && sender.equals(each.origin))))
            .toList();
    for (Entry entry : own.isEmpty() && !named ? entries : own) {
      Client origin = entry.origin;
      if (origin != null && sender.speaksFor(origin)) {
        entry
            .subscriber
            .wishes
            .keySet()
            .removeIf(key -> pattern == null || key.equals(AddressSpace.canonical(pattern)));
        entry.subscriber.openStreams();
        if (entry.subscriber.wishes.isEmpty()) {
          drop(entry);
        }
      }
    }
  }

  private void drop(Entry entry) {
    entries.remove(entry);
    entry.subscriber.close();
  }

  /** Any message keeps its host's subscriptions alive. */
  void heard(Client sender) {
    for (Entry entry : entries) {
      Client origin = entry.origin;
      if (origin != null && sender.speaksFor(origin)) {
        entry.hostHeard = context.time().nanos();
        if (origin.equals(sender)) {
          entry.socketHeard = entry.hostHeard;
        }
      }
    }
  }

  /** The sender has set that value itself, and need not be told. */
  void knows(Client sender, Client replyTo, String key, Object value) {
    for (Entry entry : entries) {
      if (sender.equals(entry.origin) || entry.isAt.test(replyTo)) {
        entry.subscriber.known.put(key, value);
      }
    }
  }

  /** Sends until it is closed. */
  void send() {
    while (!closed) {
      long wait = POLL_NANOS;
      try {
        wait = pump();
      } catch (RuntimeException e) {
        errorLog.log("something could not be sent: " + e);
      }
      if (wait > 0) {
        context.senderParker().pauseNanos(wait);
      }
    }
  }

  private synchronized long pump() {
    long now = context.time().nanos();
    if (entries.isEmpty() && addresses.equals(controller.addresses())) {
      return IDLE_NANOS;
    }
    if (now - polledAt >= POLL_NANOS) {
      polledAt = now;
      entries.stream()
          .filter(each -> each.canLapse() && now - each.hostHeard > LAPSE_NANOS)
          .forEach(this::drop);
      if (!addresses.equals(controller.addresses())) {
        addresses = controller.addresses();
        openPermanent();
        entries.forEach(each -> each.subscriber.openStreams());
      }
      changes.poll().forEach(target -> entries.forEach(each -> each.subscriber.changed(target)));
    }
    long wait = polledAt + POLL_NANOS - now;
    for (Entry entry : entries) {
      wait = Math.min(wait, entry.subscriber.pump(now));
    }
    return wait - (context.time().nanos() - now);
  }

  @Override
  public synchronized void close() {
    closed = true;
    entries.forEach(this::drop);
    context.senderParker().wake();
  }
}
