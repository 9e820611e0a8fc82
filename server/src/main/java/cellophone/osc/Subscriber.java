package cellophone.osc;

import static java.util.Objects.requireNonNull;

import cellophone.control.AddressForm;
import cellophone.control.AddressSpace;
import cellophone.control.AddressSpace.ParameterAddress;
import cellophone.control.AddressSpace.StreamAddress;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.patch.StreamStyle;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One destination with its subscriptions, its open streams, and the values that it has yet to be
 * sent. The {@link Publisher}'s lock guards it, except where a method says otherwise.
 */
final class Subscriber implements AutoCloseable {
  /** Over UDP, values go out in bursts with gaps between, or they would overrun a client. */
  private static final int VALUES_PER_BURST = 32;

  private static final long BURST_GAP_NANOS = 2_000_000;
  private static final long BUSY_RETRY_NANOS = 10_000_000;

  private record PendingValue(ParameterAddress target, AddressForm form) {}

  private final Destination destination;
  private final Controller controller;
  private final SendContext context;
  private final Runnable wakeSender;

  /**
   * By canonical pattern, oldest first. Where several cover a stream, the newest sets its style.
   */
  private final Map<String, Subscription> subscriptions = new LinkedHashMap<>();

  /** By canonical address: the last value that the client was sent, or has set itself. */
  private final Map<String, Object> known = new ConcurrentHashMap<>();

  private final Map<String, PendingValue> pending = new LinkedHashMap<>();
  private final Map<String, FrameStream> streams = new LinkedHashMap<>();
  private long nextBurstAt;

  /** Set while a stream is sending, so that after a throw it is the stream that failed. */
  private @Nullable FrameStream sending;

  Subscriber(
      Destination destination, Controller controller, SendContext context, Runnable wakeSender) {
    this.destination = destination;
    this.controller = controller;
    this.context = context;
    this.wakeSender = wakeSender;
    nextBurstAt = context.time().nanos();
  }

  /** For any thread. */
  boolean isAt(Client client) {
    return destination.reaches(client);
  }

  /** Records that the client has set a value itself, so that it gets no echo. For any thread. */
  void markKnown(String key, Object value) {
    known.put(key, value);
  }

  Collection<Subscription> subscriptions() {
    return subscriptions.values();
  }

  /** Adds or renews a subscription. The current value of all that it covers will be sent. */
  void add(Subscription subscription) {
    subscriptions.remove(subscription.key());
    subscriptions.put(subscription.key(), subscription);
    queueCurrentValues(subscription);
    updateStreams();
  }

  /** Removes the subscription to a pattern, or all of them for null. */
  void remove(@Nullable String pattern) {
    if (pattern == null) {
      subscriptions.clear();
    } else {
      subscriptions.remove(AddressSpace.canonical(pattern));
    }
    updateStreams();
  }

  void changed(ParameterAddress target) {
    for (Subscription subscription : subscriptions.values()) {
      if (subscription.covers(target)) {
        queue(target, subscription.form());
      }
    }
  }

  /** After the sending thread has thrown: sends every value again, and reopens a failed stream. */
  void resynchronize() {
    FrameStream failed = sending;
    sending = null;
    if (failed != null && streams.values().remove(failed)) {
      failed.close();
    }
    subscriptions.values().forEach(this::queueCurrentValues);
    updateStreams();
  }

  private void queueCurrentValues(Subscription subscription) {
    for (ParameterAddress target : controller.addresses().parameters()) {
      if (subscription.covers(target)) {
        known.remove(target.key() + subscription.form().suffix());
        queue(target, subscription.form());
      }
    }
  }

  private void queue(ParameterAddress target, AddressForm form) {
    pending.put(target.key() + form.suffix(), new PendingValue(target, form));
  }

  /** The streams that the subscriptions cover, each with the style of the last that covers it. */
  static Map<StreamAddress, StreamStyle> coveredStreams(
      Collection<Subscription> subscriptions, AddressSpace addresses) {
    Map<StreamAddress, StreamStyle> covered = new LinkedHashMap<>();
    for (Subscription subscription : subscriptions) {
      addresses.streams().stream()
          .filter(subscription::covers)
          .forEach(stream -> covered.put(stream, requireNonNull(subscription.style())));
    }
    return covered;
  }

  /** Closes and opens streams until they match the subscriptions and the patch. */
  void updateStreams() {
    Map<StreamAddress, StreamStyle> covered =
        coveredStreams(subscriptions.values(), controller.addresses());
    Map<String, StreamStyle> styles = new HashMap<>();
    covered.forEach((stream, style) -> styles.put(stream.address(), style));
    for (var open = streams.entrySet().iterator(); open.hasNext(); ) {
      Map.Entry<String, FrameStream> entry = open.next();
      if (!entry.getValue().style().equals(styles.get(entry.getKey()))) {
        entry.getValue().close();
        open.remove();
      }
    }
    covered.forEach(
        (stream, style) ->
            streams.computeIfAbsent(
                stream.address(),
                address -> new FrameStream(stream, style, destination, context, wakeSender)));
  }

  /** Sends what is due, values first, and returns the nanoseconds until more may be. */
  long sendDue(long now) {
    if (!pending.isEmpty() && now - nextBurstAt >= 0) {
      sendValues(destination.isConnection() ? Integer.MAX_VALUE : VALUES_PER_BURST);
      nextBurstAt = now + BURST_GAP_NANOS;
    }
    if (destination.isBusy()) {
      return BUSY_RETRY_NANOS;
    }
    long wait = pending.isEmpty() ? Long.MAX_VALUE : nextBurstAt - now;
    for (FrameStream stream : streams.values()) {
      sending = stream;
      wait = Math.min(wait, stream.sendDue(now));
    }
    sending = null;
    return wait;
  }

  private void sendValues(int limit) {
    Iterator<Map.Entry<String, PendingValue>> entries = pending.entrySet().iterator();
    for (int i = 0; i < limit && entries.hasNext() && !destination.isBusy(); i++) {
      Map.Entry<String, PendingValue> entry = entries.next();
      sendIfChanged(entry.getValue());
      entries.remove();
    }
  }

  private void sendIfChanged(PendingValue what) {
    Message report = controller.values().reportIfNew(what.target, what.form, known);
    ByteBuffer packet = report == null ? null : context.encoder().encode(report);
    if (packet != null) {
      destination.send(packet);
    }
  }

  @Override
  public void close() {
    destination.close();
    streams.values().forEach(FrameStream::close);
  }
}
