package cellophone.osc;

import cellophone.support.LruMap;
import cellophone.support.TimeSource;
import java.net.InetAddress;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Remembers where UDP clients want their answers, as {@code /server/reply} says. Thread-safe.
 *
 * <p>A reply port belongs to the socket that named it, so programs on one host do not disturb each
 * other. But some programs send each message from a new socket. So while the naming socket has sent
 * nothing else, the first packet of any other socket of its host is answered on both ports.
 */
final class ReplyPorts {
  private static final long HOST_WIDE_NANOS = 60_000_000_000L;

  /** A reply port that may be meant for a whole host, with the socket that named it, and when. */
  record HostWide(Client namer, Client replyTo, long namedAt) {}

  private final TimeSource time;

  /** By socket: whether it has sent more than one packet. */
  private final Map<Client, Boolean> repeats = LruMap.create(1024);

  private final Map<Client, Client> bySocket = LruMap.create(1024);
  private final Map<InetAddress, HostWide> byHost = LruMap.create(256);

  ReplyPorts(TimeSource time) {
    this.time = time;
  }

  /** Called for each packet, before its messages are handled. */
  synchronized void heardFrom(Client sender) {
    if (sender.isUdp() && repeats.merge(sender, false, (before, first) -> true)) {
      HostWide hostWide = byHost.get(sender.host());
      if (hostWide != null && hostWide.namer.equals(sender)) {
        byHost.remove(sender.host());
      }
    }
  }

  /** Whether the socket has sent only one packet, as far as is remembered. */
  synchronized boolean isSingleUse(Client socket) {
    return socket.isUdp() && !repeats.getOrDefault(socket, false);
  }

  synchronized void set(Client sender, int port) {
    Client replyTo = sender.atPort(port);
    bySocket.put(sender, replyTo);
    if (isSingleUse(sender)) {
      HostWide before = byHost.put(sender.host(), new HostWide(sender, replyTo, time.nanos()));
      if (before != null && before.replyTo.equals(replyTo) && !before.namer.equals(sender)) {
        // That socket has probably been closed, and another program may get its number.
        bySocket.remove(before.namer);
      }
    }
  }

  synchronized Client replyTo(Client sender) {
    return bySocket.getOrDefault(sender, sender);
  }

  /** The port that is to get a copy of whatever the sender gets, if there is one. */
  synchronized @Nullable HostWide copyTo(Client sender) {
    HostWide hostWide = byHost.get(sender.host());
    boolean applies =
        hostWide != null
            && time.nanos() - hostWide.namedAt < HOST_WIDE_NANOS
            && isSingleUse(sender)
            && !bySocket.containsKey(sender)
            && !hostWide.replyTo.equals(sender);
    return applies ? hostWide : null;
  }
}
