package cellophone.osc;

import cellophone.control.Backlog;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.EchoFilter;
import cellophone.control.Message;
import cellophone.control.PatchEditor;
import cellophone.support.LruMap;
import cellophone.support.TokenBucket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Admits and decodes each incoming packet, and passes its messages to {@link ProtocolMessages} or
 * to the {@link Controller}. Thread-safe.
 *
 * <p>A receiving thread serves many clients, so it does nothing slow. A change of shape goes to the
 * controller's {@link Backlog}, and all that its client sends meanwhile waits behind it.
 */
final class Dispatcher {
  private static final long MAX_AHEAD_NANOS = 600_000_000_000L;

  /** A tag this far ahead comes from a program that does not count from 1900. */
  private static final long OTHER_EPOCH_NANOS = 365 * 86_400_000_000_000L;

  /** The messages of a packet that have the same time tag, and so take effect together. */
  private record Group(long timeTag, List<Message> messages) {}

  private final Controller controller;
  private final Publisher publisher;
  private final ReplyPorts replyPorts;
  private final Replies replies;
  private final ProtocolMessages protocol;
  private final SendContext context;
  private final ClientErrorLog errorLog;
  private final OscDecoder decoder = new OscDecoder();

  /**
   * Keeps one sender's flood from using up the time and the command queue. The key is the address,
   * since a client would keep an ended connection's buffers alive.
   */
  private final Map<InetSocketAddress, TokenBucket> packetLimits = LruMap.create(1024);

  private final Map<InetSocketAddress, AtomicLong> questionCounts = LruMap.create(1024);

  Dispatcher(
      Controller controller,
      UdpPort udp,
      Publisher publisher,
      SendContext context,
      ClientErrorLog errorLog) {
    this.controller = controller;
    this.publisher = publisher;
    this.context = context;
    this.errorLog = errorLog;
    replyPorts = new ReplyPorts(context.time());
    replies = new Replies(udp, replyPorts, context.time(), context.engine().health(), errorLog);
    protocol = new ProtocolMessages(controller, publisher, replyPorts, replies, context);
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

  void receive(ByteBuffer bytes, Client sender) {
    if (!admits(sender.host()) || !isWithinRate(sender)) {
      return;
    }
    publisher.heardFrom(sender);
    replyPorts.heardFrom(sender);
    try {
      dispatch(groups(decode(bytes)), sender);
    } catch (BadMessage e) {
      refuse(e, sender);
    }
  }

  /** For a message that an edge has made itself, such as an OSCQuery command. */
  void receive(Message message, Client sender) {
    try {
      dispatch(groups(new Packet.Single(message)), sender);
    } catch (BadMessage e) {
      refuse(e, sender);
    }
  }

  boolean isSubscriber(Client client) {
    return publisher.isSubscriber(client);
  }

  void refuse(BadMessage refusal, Client sender) {
    replies.refuse(refusal, sender);
  }

  void releaseNotes(Client client) {
    controller.heldNotes().release(client::equals);
  }

  /**
   * Once all that the client sent has been handled, runs the action, and ends its subscriptions and
   * its notes.
   */
  void disconnect(Client client, Runnable then) {
    Runnable end =
        () -> {
          then.run();
          publisher.disconnect(client);
          if (client.connection() instanceof TcpConnection tcp && tcp.hasHungUpAtOnce()) {
            controller.heldNotes().disown(client);
          } else {
            releaseNotes(client);
          }
        };
    if (!controller.backlog().holds(client)) {
      end.run();
      return;
    }
    try {
      controller.backlog().add(client, List.of(), end);
    } catch (BadMessage e) {
      throw new AssertionError("a task without messages is never refused", e);
    }
  }

  private synchronized boolean isWithinRate(Client sender) {
    boolean within =
        packetLimits
            .computeIfAbsent(
                sender.address(), each -> new TokenBucket(4000, 40_000, context.time()))
            .tryAcquire();
    if (!within) {
      context.engine().health().refused.incrementAndGet();
      errorLog.log("dropped packets of a sender that passed the limit of 40,000 a second");
    }
    return within;
  }

  private synchronized Packet decode(ByteBuffer bytes) throws BadMessage {
    return decoder.decode(bytes);
  }

  private static List<Group> groups(Packet packet) {
    if (packet instanceof Packet.Single single) {
      return List.of(new Group(Packet.IMMEDIATELY, List.of(single.message())));
    }
    Map<Long, Group> byTag = new LinkedHashMap<>();
    addToGroups(packet, Packet.IMMEDIATELY, byTag);
    return List.copyOf(byTag.values());
  }

  /** A nested bundle takes effect at its own time, but not before the outer one. */
  private static void addToGroups(Packet packet, long timeTag, Map<Long, Group> byTag) {
    if (packet instanceof Packet.Bundle bundle) {
      long own = bundle.timeTag();
      boolean later =
          timeTag == Packet.IMMEDIATELY || (own != Packet.IMMEDIATELY && own - timeTag > 0);
      bundle.elements().forEach(element -> addToGroups(element, later ? own : timeTag, byTag));
    } else {
      byTag
          .computeIfAbsent(timeTag, tag -> new Group(tag, new ArrayList<>()))
          .messages
          .add(((Packet.Single) packet).message());
    }
  }

  private void dispatch(List<Group> groups, Client sender) throws BadMessage {
    if (controller.backlog().holds(sender)) {
      defer(groups, sender);
    } else {
      handle(groups, sender, false);
    }
  }

  private void defer(List<Group> groups, Client sender) throws BadMessage {
    List<Message> messages = groups.stream().flatMap(group -> group.messages.stream()).toList();
    if (messages.isEmpty()) {
      // An empty bundle. The backlog does not count it, so a flood of them would have no limit.
      return;
    }
    controller
        .backlog()
        .add(
            sender,
            messages,
            () -> {
              try {
                handle(groups, sender, true);
              } catch (BadMessage e) {
                refuse(e, sender);
              }
            });
  }

  /** A refusal also drops the groups that follow. */
  private void handle(List<Group> groups, Client sender, boolean mayBlock) throws BadMessage {
    for (int i = 0; i < groups.size(); i++) {
      Group group = groups.get(i);
      List<Message> messages = new ArrayList<>(group.messages.size());
      Message save = null;
      for (Message message : group.messages) {
        if (protocol.isSave(message)) {
          PatchEditor unused = protocol.editorFor(message, sender);
          save = message;
        } else if (!protocol.handle(message, sender)) {
          messages.add(message);
        }
      }
      if ((save != null && !mayBlock)
          || (!messages.isEmpty() && !control(messages, group.timeTag, sender, mayBlock))) {
        Stream.ofNullable(save).forEach(messages::add);
        List<Group> rest = new ArrayList<>(groups.subList(i, groups.size()));
        rest.set(0, new Group(group.timeTag, messages));
        defer(rest, sender);
        return;
      } else if (save != null) {
        protocol.save(save, sender);
      }
    }
  }

  /** Returns false, and does nothing, if the messages belong in the backlog. */
  private boolean control(List<Message> messages, long timeTag, Client sender, boolean mayBlock)
      throws BadMessage {
    long sample = sampleAt(timeTag, messages.get(0));
    Client replyTo = replyPorts.replyTo(sender);
    // A cluster commits later. A sender that asks meanwhile is told the old value, and so needs the
    // echo of its own.
    boolean mayAsk = messages.stream().anyMatch(each -> each.arguments().isEmpty());
    AtomicLong questions = questionsOf(sender);
    long asked = questions.getAndAdd(mayAsk && controller.proposer().isPresent() ? 1 : 0);
    EchoFilter echoes =
        (key, value) -> {
          if (questions.get() == asked) {
            publisher.markKnown(sender, replyTo, key, value);
          }
        };
    Client holder = sender.isUdp() ? null : sender;
    List<Message> answers =
        mayBlock
            ? controller.handle(messages, sample, echoes, holder)
            : controller.tryHandle(messages, sample, echoes, holder);
    if (answers == null) {
      return false;
    }
    for (Message answer : answers) {
      replies.answer(answer, sender);
    }
    return true;
  }

  private synchronized AtomicLong questionsOf(Client sender) {
    return questionCounts.computeIfAbsent(sender.address(), each -> new AtomicLong());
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
}
