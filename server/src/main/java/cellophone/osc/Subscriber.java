package cellophone.osc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.control.Desk;
import cellophone.control.Form;
import cellophone.control.Tree;
import cellophone.patch.StreamStyle;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** One receiver, with what it has asked for and what it is still owed. */
final class Subscriber implements AutoCloseable {
  private static final int VALUES_A_BURST = 32;
  private static final long GAP_NANOS = 2_000_000;

  private record Owed(Tree.Leaf leaf, Form form) {}

  /** By pattern. Where several cover one stream, the newest says how it is sent. */
  final Map<String, Wish> wishes = new LinkedHashMap<>();

  /** By canonical address: the last value that it was sent, or set itself. */
  final Map<String, Object> known = new ConcurrentHashMap<>();

  private final Receiver receiver;
  private final Desk desk;
  private final Outbound out;
  private final Map<String, Owed> owed = new LinkedHashMap<>();
  private final Map<String, FrameStream> streams = new LinkedHashMap<>();
  private long resumeAt;

  Subscriber(Receiver receiver, Desk desk, Outbound out) {
    this.receiver = receiver;
    this.desk = desk;
    this.out = out;
    resumeAt = out.time().nanos();
  }

  /** Adds a wish, and owes the current value of all that it covers. */
  void add(Wish wish) {
    wishes.remove(wish.key());
    wishes.put(wish.key(), wish);
    for (Tree.Leaf leaf : desk.tree().leaves()) {
      if (wish.covers(leaf)) {
        known.remove(leaf.key() + wish.form().suffix());
        owe(leaf, wish.form());
      }
    }
    openStreams();
  }

  void changed(Tree.Leaf leaf) {
    for (Wish wish : wishes.values()) {
      if (wish.covers(leaf)) {
        owe(leaf, wish.form());
      }
    }
  }

  private void owe(Tree.Leaf leaf, Form form) {
    owed.put(leaf.key() + form.suffix(), new Owed(leaf, form));
  }

  /** The streams that some wishes come to. */
  static Map<Tree.Feed, StreamStyle> wanted(Collection<Wish> wishes, Tree tree) {
    Map<Tree.Feed, StreamStyle> wanted = new LinkedHashMap<>();
    for (Wish wish : wishes) {
      tree.feeds().stream()
          .filter(wish::covers)
          .forEach(feed -> wanted.put(feed, requireNonNull(wish.style())));
    }
    return wanted;
  }

  /** Brings the streams into line with the wishes and the patch. */
  void openStreams() {
    Map<String, FrameStream> before = new HashMap<>(streams);
    streams.clear();
    wanted(wishes.values(), desk.tree())
        .forEach(
            (feed, style) -> {
              FrameStream open = before.get(feed.address());
              boolean same = open != null && open.style().equals(style);
              streams.put(
                  feed.address(),
                  same
                      ? before.remove(feed.address())
                      : new FrameStream(feed, style, receiver, out));
            });
    before.values().forEach(FrameStream::close);
  }

  /** Sends what is due, values first, and returns the nanoseconds until more may be. */
  long pump(long now) {
    if (receiver.isBusy()) {
      return 5 * GAP_NANOS;
    }
    if (!owed.isEmpty() && now - resumeAt >= 0) {
      Iterator<Map.Entry<String, Owed>> entries = owed.entrySet().iterator();
      for (int i = 0; i < VALUES_A_BURST && entries.hasNext(); i++) {
        Map.Entry<String, Owed> entry = entries.next();
        tell(entry.getKey(), entry.getValue());
        entries.remove();
      }
      resumeAt = now + GAP_NANOS;
    }
    long wait = owed.isEmpty() ? Long.MAX_VALUE : resumeAt - now;
    for (FrameStream stream : streams.values()) {
      wait = Math.min(wait, stream.pump(now));
    }
    return wait;
  }

  private void tell(String key, Owed what) {
    Object value;
    synchronized (desk) {
      // Together, or a value that the subscriber is just setting would be echoed.
      value = desk.value(what.leaf);
      if (Objects.deepEquals(
          known.put(key, requireNonNullElse(value, "")), requireNonNullElse(value, ""))) {
        return;
      }
    }
    ByteBuffer packet = out.encoder().encode(what.form.report(what.leaf, value));
    if (packet != null) {
      receiver.send(packet);
    }
  }

  @Override
  public void close() {
    streams.values().forEach(FrameStream::close);
  }
}
