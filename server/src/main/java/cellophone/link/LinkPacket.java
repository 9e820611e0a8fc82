package cellophone.link;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * What Link's peers send. A packet has a header, and then entries: a key of four letters, a length
 * and a body. All numbers are big-endian.
 */
sealed interface LinkPacket {
  int MAX_BYTES = 512;

  /**
   * A peer's state, which it sends four times a second.
   *
   * @param lifetime the seconds for which it holds
   * @param port where the peer answers pings
   */
  record Announcement(long node, int lifetime, long session, Timeline timeline, int port)
      implements LinkPacket {}

  record Goodbye(long node) implements LinkPacket {}

  /** The answer to a ping: the session's clock, and ours as the ping had it, in microseconds. */
  record Pong(long session, long sharedTime, long sentAt) implements LinkPacket {}

  static ByteBuffer ping(long micros) {
    return ByteBuffer.allocate(25)
        .put("_link_v\1\1__ht".getBytes(ISO_8859_1))
        .putInt(Long.BYTES)
        .putLong(micros)
        .flip();
  }

  /** Empty for a packet that is damaged, or of no use to a listener. */
  static Optional<LinkPacket> read(ByteBuffer in) {
    if (in.remaining() < 9 || in.remaining() > MAX_BYTES) {
      return Optional.empty();
    }
    String protocol = text(in, 8);
    int type = in.get();
    if (protocol.equals("_link_v\1") && type == 2) {
      return readPong(entries(in));
    } else if (!protocol.equals("_asdp_v\1") || in.remaining() < 11) {
      return Optional.empty();
    }
    int lifetime = in.get() & 0xFF;
    int group = in.getShort();
    long node = in.getLong();
    if (group != 0 || type < 1 || type > 3) {
      return Optional.empty();
    }
    return type == 3
        ? Optional.of(new Goodbye(node))
        : readAnnouncement(node, lifetime, entries(in));
  }

  private static Optional<LinkPacket> readAnnouncement(
      long node, int lifetime, Map<String, ByteBuffer> entries) {
    ByteBuffer line = entries.get("tmln 24");
    ByteBuffer session = entries.get("sess 8");
    ByteBuffer endpoint = entries.get("mep4 6");
    if (line == null || session == null || endpoint == null) {
      return Optional.empty();
    }
    Timeline timeline = new Timeline(line.getLong(), line.getLong(), line.getLong());
    // The address is passed over. Pings go to the sender, so no packet can aim them at another
    // host.
    int port = endpoint.getShort(4) & 0xFFFF;
    return timeline.bpm() >= 20 && timeline.bpm() < 1000 && port != 0
        ? Optional.of(new Announcement(node, lifetime, session.getLong(), timeline, port))
        : Optional.empty();
  }

  private static Optional<LinkPacket> readPong(Map<String, ByteBuffer> entries) {
    ByteBuffer session = entries.get("sess 8");
    ByteBuffer shared = entries.get("__gt 8");
    ByteBuffer sent = entries.get("__ht 8");
    return session == null || shared == null || sent == null
        ? Optional.empty()
        : Optional.of(new Pong(session.getLong(), shared.getLong(), sent.getLong()));
  }

  /** The bodies, each by its key and its length. There are none if one overruns the packet. */
  private static Map<String, ByteBuffer> entries(ByteBuffer in) {
    Map<String, ByteBuffer> entries = new HashMap<>();
    while (in.remaining() >= 8) {
      String key = text(in, 4);
      int length = in.getInt();
      if (length < 0 || length > in.remaining()) {
        return Map.of();
      }
      entries.put(key + " " + length, in.slice(in.position(), length));
      in.position(in.position() + length);
    }
    return entries;
  }

  private static String text(ByteBuffer in, int length) {
    byte[] bytes = new byte[length];
    in.get(bytes);
    return new String(bytes, ISO_8859_1);
  }
}
