package cellophone.osc;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.api.NumberType;
import cellophone.api.Place;
import cellophone.api.Range;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.control.AddressSpace;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.patch.BadPatch;
import cellophone.patch.StreamStyle;
import cellophone.support.Json;
import cellophone.support.LruMap;
import cellophone.support.TokenBucket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Handles each incoming packet and answers its sender. Messages for the piece go on to the {@link
 * Controller}; those about the protocol, such as pings and subscriptions, end here. The receiving
 * threads call it, one at a time.
 */
final class Dispatcher {
  private static final long MAX_AHEAD_NANOS = 600_000_000_000L;

  /** A tag this far ahead comes from a program that does not count from 1900. */
  private static final long OTHER_EPOCH_NANOS = 365 * 86_400_000_000_000L;

  private static final NumberType PORT = new NumberType(Range.whole(0, 65_536), Unit.NONE);
  private static final Type<String> PATTERN = Types.text("an address or a pattern");

  private final Controller controller;
  private final UdpPort udp;
  private final Publisher publisher;
  private final SendContext context;
  private final ClientErrorLog errorLog;
  private final OscDecoder decoder = new OscDecoder();
  private final OscEncoder encoder = new OscEncoder();

  /** From {@code /server/reply}: by socket, and by host for programs that keep changing sockets. */
  private final Map<Object, Integer> replyPorts = LruMap.create(1024);

  /**
   * Keeps one sender's flood from using up the time and the command queue. The key is the address,
   * since a client would keep an ended connection's buffers alive.
   */
  private final Map<InetSocketAddress, TokenBucket> packetLimits = LruMap.create(1024);

  /** Limits errors over UDP, where the sender's address may be forged. */
  private final Map<InetAddress, TokenBucket> errorLimits = LruMap.create(256);

  Dispatcher(
      Controller controller,
      UdpPort udp,
      Publisher publisher,
      SendContext context,
      ClientErrorLog errorLog) {
    this.controller = controller;
    this.udp = udp;
    this.publisher = publisher;
    this.context = context;
    this.errorLog = errorLog;
  }

  synchronized void receive(Message message, Client sender) {
    try {
      handle(List.of(message), Packet.IMMEDIATELY, sender);
    } catch (BadMessage e) {
      refuse(e, sender);
    }
  }

  void disconnect(Client client) {
    publisher.unsubscribe(client, null);
  }

  synchronized void receive(ByteBuffer bytes, Client sender) {
    if (!admits(sender.host())) {
      return;
    } else if (!packetLimits
        .computeIfAbsent(sender.address(), each -> new TokenBucket(4000, 40_000, context.time()))
        .tryAcquire()) {
      context.engine().health().refused.incrementAndGet();
      errorLog.log("dropped packets of a sender that passed the limit of 40,000 a second");
      return;
    }
    publisher.heardFrom(sender);
    try {
      Packet packet = decoder.decode(bytes);
      if (packet instanceof Packet.Single single) {
        handle(List.of(single.message()), Packet.IMMEDIATELY, sender);
        return;
      }
      Map<Long, List<Message>> byTag = new LinkedHashMap<>();
      groupByTimeTag(packet, Packet.IMMEDIATELY, byTag);
      for (Map.Entry<Long, List<Message>> group : byTag.entrySet()) {
        handle(group.getValue(), group.getKey(), sender);
      }
    } catch (BadMessage e) {
      refuse(e, sender);
    }
  }

  /** Whether {@code osc.allow} lets the host in. One that it does not is counted and logged. */
  boolean admits(InetAddress sender) {
    boolean allowed = controller.addresses().patch().osc().allows(sender);
    if (!allowed) {
      context.engine().health().refused.incrementAndGet();
      errorLog.log("turned away " + sender.getHostAddress() + ", which is not in osc.allow");
    }
    return allowed;
  }

  /** A nested bundle takes effect at its own time, but not before the outer one. */
  private static void groupByTimeTag(Packet packet, long timeTag, Map<Long, List<Message>> byTag) {
    if (packet instanceof Packet.Bundle bundle) {
      long own = bundle.timeTag();
      boolean later =
          timeTag == Packet.IMMEDIATELY || (own != Packet.IMMEDIATELY && own - timeTag > 0);
      bundle.elements().forEach(element -> groupByTimeTag(element, later ? own : timeTag, byTag));
    } else {
      byTag
          .computeIfAbsent(timeTag, tag -> new ArrayList<>())
          .add(((Packet.Single) packet).message());
    }
  }

  private void handle(List<Message> messages, long timeTag, Client sender) throws BadMessage {
    List<Message> forController = new ArrayList<>();
    for (Message message : messages) {
      if (!handleProtocol(message, sender)) {
        forController.add(message);
      }
    }
    if (!forController.isEmpty()) {
      Client replyTo = replyTo(sender);
      long sample = sampleAt(timeTag, forController.get(0));
      for (Message answer :
          controller.handle(
              forController,
              sample,
              (key, value) -> publisher.markKnown(sender, replyTo, key, value))) {
        reply(answer, sender);
      }
    }
  }

  /** The sample for a time tag. A refusal is in the name of the first message. */
  private long sampleAt(long timeTag, Message first) throws BadMessage {
    if (timeTag == Packet.IMMEDIATELY || timeTag == 0) {
      return Controller.NOW;
    }
    long moment = context.timeTags().nanosAt(timeTag);
    long ahead = moment - context.time().nanos();
    if (ahead > MAX_AHEAD_NANOS && ahead < OTHER_EPOCH_NANOS) {
      throw first.refuse(
          "the bundle is timed %d minutes ahead, past the limit of 10; are both clocks right?"
              .formatted(Math.round(ahead / 60e9)));
    }
    return ahead <= 0 || ahead >= OTHER_EPOCH_NANOS
        ? Controller.NOW
        : context.clock().sampleAt(moment);
  }

  /** Returns false, and does nothing, if the message is for the piece. */
  private boolean handleProtocol(Message message, Client sender) throws BadMessage {
    String key = AddressSpace.canonical(message.address());
    switch (key) {
      case "/server/ping" -> reply(Message.of("/server/pong"), sender);
      case "/server/status" -> {
        // With a string it is another server's answer. Answering that would make a loop.
        if (message.arguments().stream().noneMatch(String.class::isInstance)) {
          reply(Message.of(key, Json.compact(controller.status())), sender);
        }
      }
      case "/server/clock" -> {
        if (message.arguments().size() == 1) {
          long tag = context.timeTags().tagAt(context.time().nanos());
          reply(
              Message.of(
                  key,
                  message.read(0, Types.whole(0, Integer.MAX_VALUE)),
                  (int) (tag >> 32),
                  (int) tag),
              sender);
        }
      }
      case "/server/reply" -> {
        if (message.arguments().size() != 1) {
          throw message.refuse("expected the port to answer on");
        }
        if (sender.isUdp()) {
          replyPorts.put(sender, readPort(message, 0));
          replyPorts.put(sender.host(), readPort(message, 0));
        }
      }
      case "/server/subscribe" -> subscribe(message, sender);
      case "/server/unsubscribe" -> unsubscribe(message, sender);
      // Answers from another server, and TouchOSC's keep-alive.
      case "/server/pong", "/server/error", "/ping" -> {}
      default -> {
        // TouchOSC reports a finger on a control under its address plus /z.
        return key.endsWith("/z") && !controller.addresses().has(key);
      }
    }
    return true;
  }

  private void subscribe(Message message, Client sender) throws BadMessage {
    int count = message.arguments().size();
    if (count == 0 || !message.read(0, PATTERN).startsWith("/")) {
      throw message.refuse(
          "expected an address or a pattern, then perhaps a port, then options such as fps 10");
    }
    // Options come in pairs, so with a port the count is even.
    boolean hasPort = count % 2 == 0;
    Client to = hasPort ? sender.atPort(readPort(message, 1)) : replyTo(sender);
    Literal.Fields options = new Literal.Fields(Map.of(), Place.MESSAGE);
    for (int i = hasPort ? 2 : 1; i < count; i += 2) {
      options = options.with(message.read(i, Types.text("an option")), message.literal(i + 1));
    }
    try {
      publisher.subscribe(sender, to, message.read(0, PATTERN), StreamStyle.of(options));
    } catch (BadPatch e) {
      throw message.refuse(e.why());
    }
  }

  private void unsubscribe(Message message, Client sender) throws BadMessage {
    List<Object> arguments = message.arguments();
    boolean hasPattern =
        !arguments.isEmpty() && arguments.get(0) instanceof String text && text.startsWith("/");
    int portIndex = hasPattern ? 1 : 0;

    String pattern = hasPattern ? message.read(0, PATTERN) : null;
    if (arguments.size() > portIndex) {
      publisher.unsubscribe(sender.atPort(readPort(message, portIndex)), pattern);
    } else {
      publisher.unsubscribeSender(sender, replyTo(sender), pattern);
    }
  }

  private static int readPort(Message message, int index) throws BadMessage {
    int number = message.read(index, PORT).intValue();
    if (number < 1 || number > 65_535) {
      throw message.refuse("expected a port from 1 to 65535");
    }
    return number;
  }

  private Client replyTo(Client sender) {
    Integer chosen = replyPorts.getOrDefault(sender, replyPorts.get(sender.host()));
    return chosen == null ? sender : sender.atPort(chosen);
  }

  private void reply(Message message, Client sender) throws BadMessage {
    ByteBuffer packet = encoder.encode(message);
    if (packet == null) {
      throw message.refuse("the value is too large for one packet");
    }
    replyTo(sender).send(packet, udp);
  }

  synchronized void refuse(BadMessage refusal, Client sender) {
    context.engine().health().refused.incrementAndGet();
    String address = truncate(refusal.address(), 100);
    String why = truncate(refusal.why(), 400);
    errorLog.log("refused " + (address.isEmpty() ? "a packet" : address) + ": " + why);
    if (!sender.isUdp()
        || errorLimits
            .computeIfAbsent(sender.host(), host -> new TokenBucket(50, 10, context.time()))
            .tryAcquire()) {
      replyTo(sender)
          .send(requireNonNull(encoder.encode(Message.of("/server/error", address, why))), udp);
    }
  }

  private static String truncate(String text, int maxLength) {
    return text.length() <= maxLength ? text : text.substring(0, maxLength) + "...";
  }
}
