package cellophone.osc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.control.AddressForm;
import cellophone.control.AddressSpace;
import cellophone.control.Controller;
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

  private record Owed(AddressSpace.ParameterAddress target, AddressForm form) {}

  /** By pattern. Where several cover one stream, the newest says how it is sent. */
  final Map<String, Subscription> wishes = new LinkedHashMap<>();

  /** By canonical address: the last value that it was sent, or set itself. */
  final Map<String, Object> known = new ConcurrentHashMap<>();

  private final Destination destination;
  private final Controller controller;
  private final SendContext context;
  private final Map<String, Owed> owed = new LinkedHashMap<>();
  private final Map<String, FrameStream> streams = new LinkedHashMap<>();
  private long resumeAt;

  Subscriber(Destination destination, Controller controller, SendContext context) {
    this.destination = destination;
    this.controller = controller;
    this.context = context;
    resumeAt = context.time().nanos();
  }

  /** Adds a wish, and owes the current value of all that it covers. */
  void add(Subscription subscription) {
    wishes.remove(subscription.key());
    wishes.put(subscription.key(), subscription);
    for (AddressSpace.ParameterAddress target : controller.addresses().parameters()) {
      if (subscription.covers(target)) {
        known.remove(target.key() + subscription.form().suffix());
        owe(target, subscription.form());
      }
    }
    openStreams();
  }

  void changed(AddressSpace.ParameterAddress target) {
    for (Subscription subscription : wishes.values()) {
      if (subscription.covers(target)) {
        owe(target, subscription.form());
      }
    }
  }

  private void owe(AddressSpace.ParameterAddress target, AddressForm form) {
    owed.put(target.key() + form.suffix(), new Owed(target, form));
  }

  /** The streams that some wishes come to. */
  static Map<AddressSpace.StreamAddress, StreamStyle> wanted(
      Collection<Subscription> wishes, AddressSpace addresses) {
    Map<AddressSpace.StreamAddress, StreamStyle> wanted = new LinkedHashMap<>();
    for (Subscription subscription : wishes) {
      addresses.streams().stream()
          .filter(subscription::covers)
          .forEach(stream -> wanted.put(stream, requireNonNull(subscription.style())));
    }
    return wanted;
  }

  /** Brings the streams into line with the wishes and the patch. */
  void openStreams() {
    Map<String, FrameStream> before = new HashMap<>(streams);
    streams.clear();
    wanted(wishes.values(), controller.addresses())
        .forEach(
            (stream, style) -> {
              FrameStream open = before.get(stream.address());
              boolean same = open != null && open.style().equals(style);
              streams.put(
                  stream.address(),
                  same
                      ? before.remove(stream.address())
                      : new FrameStream(stream, style, destination, context));
            });
    before.values().forEach(FrameStream::close);
  }

  /** Sends what is due, values first, and returns the nanoseconds until more may be. */
  long pump(long now) {
    if (destination.isBusy()) {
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
      wait = Math.min(wait, stream.sendDue(now));
    }
    return wait;
  }

  private void tell(String key, Owed what) {
    Object value;
    synchronized (controller) {
      // Together, or a value that the subscriber is just setting would be echoed.
      value = controller.value(what.target);
      if (Objects.deepEquals(
          known.put(key, requireNonNullElse(value, "")), requireNonNullElse(value, ""))) {
        return;
      }
    }
    ByteBuffer packet = context.encoder().encode(what.form.report(what.target, value));
    if (packet != null) {
      destination.send(packet);
    }
  }

  @Override
  public void close() {
    streams.values().forEach(FrameStream::close);
  }
}
