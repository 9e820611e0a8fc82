package cellophone.osc;

import cellophone.control.BadMessage;
import cellophone.control.Message;
import cellophone.engine.Health;
import cellophone.support.LruMap;
import cellophone.support.Printable;
import cellophone.support.TimeSource;
import cellophone.support.TokenBucket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Map;

/** Sends answers and refusals to where each client wants them. Thread-safe. */
final class Replies {
  private final UdpPort udp;
  private final ReplyPorts ports;
  private final TimeSource time;
  private final Health health;
  private final ClientErrorLog errorLog;
  private final OscEncoder encoder = new OscEncoder();

  /** Limits errors over UDP, where the sender's address may be forged. */
  private final Map<InetAddress, TokenBucket> errorLimits = LruMap.create(256);

  Replies(UdpPort udp, ReplyPorts ports, TimeSource time, Health health, ClientErrorLog errorLog) {
    this.udp = udp;
    this.ports = ports;
    this.time = time;
    this.health = health;
    this.errorLog = errorLog;
  }

  void answer(Message message, Client sender) throws BadMessage {
    if (message.address().equals(Message.ERROR)) {
      // Part of a bundle or a scene was passed over, and the rest has taken effect.
      report("", (String) message.arguments().get(0), (String) message.arguments().get(1), sender);
    } else if (!send(message, sender)) {
      throw message.refuse("the value is too large for one packet");
    }
  }

  /** Counts and logs the refusal, and tells the sender. */
  void refuse(BadMessage refusal, Client sender) {
    health.refused.incrementAndGet();
    report("refused ", refusal.address(), refusal.why(), sender);
  }

  private synchronized void report(
      String prefix, String wholeAddress, String reason, Client sender) {
    String address = Printable.clipped(wholeAddress, 100);
    String why = Printable.clipped(reason, 400);
    errorLog.log(prefix + (address.isEmpty() ? "a packet" : address) + ": " + why);
    if (!sender.isUdp()
        || errorLimits
            .computeIfAbsent(sender.host(), host -> new TokenBucket(50, 10, time))
            .tryAcquire()) {
      send(Message.error(address, why), sender);
    }
  }

  /** Returns false if the message does not fit a packet. */
  private synchronized boolean send(Message message, Client sender) {
    ByteBuffer packet = encoder.encode(message);
    if (packet == null) {
      return false;
    }
    ReplyPorts.HostWide copy = ports.copyTo(sender);
    if (copy != null) {
      copy.replyTo().send(packet.duplicate(), udp);
    }
    ports.replyTo(sender).send(packet, udp);
    return true;
  }
}
