package cellophone.osc;

import cellophone.control.BadMessage;
import cellophone.control.Changes;
import cellophone.control.Desk;
import cellophone.control.Tree;
import cellophone.engine.Sampler;
import cellophone.patch.Endpoint;
import cellophone.patch.OscSettings;
import cellophone.patch.Patch;
import cellophone.patch.StreamStyle;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Who is sent what, and the thread that sends it. */
final class Subscriptions implements AutoCloseable {
  private static final long LAPSE_NANOS = 60_000_000_000L;
  private static final long POLL_NANOS = 25_000_000;
  private static final long IDLE_NANOS = 250_000_000;
  private static final int MOST_WISHES = 1024;
  private static final int MOST_STREAMS = 1024;

  /** A subscriber, with what it takes to tell its messages from others' and to let it lapse. */
  private static final class Entry {
    final Subscriber subscriber;
    final Predicate<Party> isAt;

    /** The socket that subscribed; null for one that the patch names. */
    volatile @Nullable Party origin;

    volatile long hostHeard;
    volatile long socketHeard;

    Entry(Subscriber subscriber, Predicate<Party> isAt) {
      this.subscriber = subscriber;
      this.isAt = isAt;
    }

    /** A connection's subscriptions last as long as it does. */
    boolean canLapse() {
      Party asker = origin;
      return asker != null && asker.connection() == null;
    }
  }

  private final Desk desk;
  private final UdpPort port;
  private final Outbound out;
  private final Complaints complaints;
  private final Changes changes;
  private final List<Entry> entries = new CopyOnWriteArrayList<>();
  private Tree tree;
  private List<Object> permanent = List.of();
  private long polledAt;
  private volatile boolean closed;

  Subscriptions(Desk desk, UdpPort port, Outbound out, Complaints complaints) {
    this.desk = desk;
    this.port = port;
    this.out = out;
    this.complaints = complaints;
    changes = new Changes(desk);
    tree = desk.tree();
    polledAt = out.time().nanos();
    openPermanent();
  }

  /** Anew, if a reload has changed who they are. */
  private void openPermanent() {
    List<Object> wanted = List.of(tree.patch().osc().clients(), tree.patch().streams());
    if (wanted.equals(permanent)) {
      return;
    }
    permanent = wanted;
    entries.stream().filter(each -> each.origin == null).forEach(this::drop);
    for (OscSettings.Client client : tree.patch().osc().clients()) {
      boolean all = client.patterns().isEmpty();
      permanent(client.to(), all ? List.of("/") : client.patterns(), all ? null : client.style());
    }
    for (Patch.Stream stream : tree.patch().streams()) {
      List<String> address =
          tree.feeds().stream()
              .filter(feed -> feed.source().equals(stream.from()))
              .map(Tree.Feed::address)
              .toList();
      permanent(stream.to(), address, stream.style());
    }
  }

  private void permanent(Endpoint to, List<String> patterns, @Nullable StreamStyle style) {
    NamedHost host = port.receiver(to);
    Subscriber subscriber = new Subscriber(host, desk, out);
    for (String pattern : patterns) {
      try {
        subscriber.add(wish(pattern, style));
      } catch (BadMessage e) {
        complaints.log("the client " + to + " gets nothing for " + pattern + ": " + e.why());
      }
    }
    entries.add(new Entry(subscriber, host::isAt));
  }

  private Wish wish(String pattern, @Nullable StreamStyle style) throws BadMessage {
    Wish wish = Wish.of(pattern, style);
    if (!wish.coversAny(desk.tree())) {
      throw new BadMessage("/server/subscribe", desk.tree().whyNot(wish.form().strip(wish.key())));
    }
    return wish;
  }

  synchronized void subscribe(Party sender, Party to, String pattern, StreamStyle style)
      throws BadMessage {
    Wish wish = wish(pattern, style);
    Entry entry = find(to);
    checkRoom(entry, wish);
    if (entry == null) {
      entry = new Entry(new Subscriber(to.receiver(port), desk, out), to::equals);
      entries.add(entry);
    }
    entry.origin = sender;
    heard(sender);
    entry.subscriber.add(wish);
    out.sender().wake();
  }

  private @Nullable Entry find(Party to) {
    return entries.stream()
        .filter(each -> each.origin != null && each.isAt.test(to))
        .findFirst()
        .orElse(null);
  }

  private void checkRoom(@Nullable Entry entry, Wish wish) throws BadMessage {
    if (entry == null && entries.size() >= OscSettings.MOST_SUBSCRIBERS) {
      // Programs on a host that is still heard from may be long gone.
      long now = out.time().nanos();
      entries.stream()
          .filter(each -> each.canLapse() && now - each.socketHeard > LAPSE_NANOS)
          .max(Comparator.comparingLong(each -> now - each.socketHeard))
          .ifPresent(this::drop);
    }
    List<Wish> wishes =
        new ArrayList<>(entry == null ? List.of() : entry.subscriber.wishes.values());
    wishes.add(wish);
    List<Map.Entry<Tree.Feed, StreamStyle>> streams =
        new ArrayList<>(Subscriber.wanted(wishes, tree).entrySet());
    entries.stream()
        .filter(each -> !each.equals(entry))
        .forEach(
            each ->
                streams.addAll(
                    Subscriber.wanted(each.subscriber.wishes.values(), tree).entrySet()));
    long bytes =
        streams.stream()
            .mapToLong(
                each -> Sampler.bytes(each.getKey().shape(), each.getValue(), tree.patch().audio()))
            .sum();
    String full = null;
    if (entry == null && entries.size() >= OscSettings.MOST_SUBSCRIBERS) {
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
  synchronized void unsubscribe(Party sender, Party to, boolean named, @Nullable String pattern) {
    List<Entry> own =
        entries.stream()
            .filter(
                each ->
                    each.origin != null
                        && (each.isAt.test(to) || (!named && sender.equals(each.origin))))
            .toList();
    for (Entry entry : own.isEmpty() && !named ? entries : own) {
      Party origin = entry.origin;
      if (origin != null && sender.speaksFor(origin)) {
        entry
            .subscriber
            .wishes
            .keySet()
            .removeIf(key -> pattern == null || key.equals(Tree.canonical(pattern)));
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
  void heard(Party sender) {
    for (Entry entry : entries) {
      Party origin = entry.origin;
      if (origin != null && sender.speaksFor(origin)) {
        entry.hostHeard = out.time().nanos();
        if (origin.equals(sender)) {
          entry.socketHeard = entry.hostHeard;
        }
      }
    }
  }

  /** The sender has set that value itself, and need not be told. */
  void knows(Party sender, Party replyTo, String key, Object value) {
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
        complaints.log("something could not be sent: " + e);
      }
      if (wait > 0) {
        out.sender().pauseNanos(wait);
      }
    }
  }

  private synchronized long pump() {
    long now = out.time().nanos();
    if (entries.isEmpty() && tree.equals(desk.tree())) {
      return IDLE_NANOS;
    }
    if (now - polledAt >= POLL_NANOS) {
      polledAt = now;
      entries.stream()
          .filter(each -> each.canLapse() && now - each.hostHeard > LAPSE_NANOS)
          .forEach(this::drop);
      if (!tree.equals(desk.tree())) {
        tree = desk.tree();
        openPermanent();
        entries.forEach(each -> each.subscriber.openStreams());
      }
      changes.poll().forEach(leaf -> entries.forEach(each -> each.subscriber.changed(leaf)));
    }
    long wait = polledAt + POLL_NANOS - now;
    for (Entry entry : entries) {
      wait = Math.min(wait, entry.subscriber.pump(now));
    }
    return wait - (out.time().nanos() - now);
  }

  @Override
  public synchronized void close() {
    closed = true;
    entries.forEach(this::drop);
    out.sender().wake();
  }
}
