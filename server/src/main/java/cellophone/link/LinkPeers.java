package cellophone.link;

import static java.util.Objects.requireNonNull;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The peers that have been heard, and the beat that they agree on. It has no socket and no clock:
 * times are given to it, in microseconds.
 */
final class LinkPeers {
  static final int MAX_PEERS = 64;

  /** Sessions merge as soon as they meet, so there are never many. */
  private static final int MAX_SESSIONS = 8;

  private static final int MAX_LIFETIME_SECONDS = 5;

  /** Of two sessions whose clocks are this close, the lower id wins; else the later clock. */
  private static final double SAME_AGE = 500_000;

  /** The beat of the session to follow, at the time that was asked for. */
  record Beat(double beat, double bpm, int peers) {}

  /**
   * @param trusted the last announcement that agreed with the one before it, which a damaged one
   *     does not; null if there has been none
   */
  private record Peer(
      InetAddress host,
      long expiresAt,
      LinkPacket.Announcement last,
      LinkPacket.@Nullable Announcement trusted) {}

  private final Map<Long, Peer> peers = new LinkedHashMap<>();
  private final Map<Long, SessionClock> clocks = new TreeMap<>(Long::compareUnsigned);

  /** Returns false for a packet that makes no sense. */
  boolean receive(ByteBuffer bytes, InetAddress from, long now) {
    LinkPacket packet = LinkPacket.read(bytes).orElse(null);
    if (packet instanceof LinkPacket.Announcement announcement) {
      hear(announcement, from, now);
    } else if (packet instanceof LinkPacket.Goodbye goodbye) {
      peers.remove(goodbye.node());
    } else if (packet instanceof LinkPacket.Pong pong && clocks.containsKey(pong.session())) {
      clocks.get(pong.session()).answer(pong, now);
    }
    return packet != null;
  }

  private void hear(LinkPacket.Announcement heard, InetAddress host, long now) {
    Peer before = peers.get(heard.node());
    if (before == null && !makeRoom()) {
      return;
    }
    LinkPacket.Announcement trusted = before == null ? null : before.trusted;
    if (before != null
        && heard.session() == before.last.session()
        && heard.timeline().continues(before.last.timeline())) {
      trusted = heard;
    }
    long lifetime = 1_000_000L * Math.max(1, Math.min(MAX_LIFETIME_SECONDS, heard.lifetime()));
    peers.put(heard.node(), new Peer(host, now + lifetime, heard, trusted));
  }

  private boolean makeRoom() {
    if (peers.size() == MAX_PEERS) {
      peers.values().stream()
          .filter(peer -> peer.trusted == null)
          .findFirst()
          .ifPresent(peer -> peers.remove(peer.last.node()));
    }
    return peers.size() < MAX_PEERS;
  }

  /**
   * Forgets the peers that have fallen silent, and sends the pings that are due. Returns when the
   * next one is.
   */
  long poll(long now, BiConsumer<ByteBuffer, InetSocketAddress> send) {
    peers.values().removeIf(peer -> peer.expiresAt < now);
    clocks.keySet().removeIf(session -> membersOf(session).isEmpty());
    for (Peer peer : peers.values()) {
      if (peer.trusted != null && clocks.size() < MAX_SESSIONS) {
        clocks.computeIfAbsent(peer.trusted.session(), session -> new SessionClock(now));
      }
    }
    long next = Long.MAX_VALUE;
    for (Map.Entry<Long, SessionClock> each : clocks.entrySet()) {
      SessionClock clock = each.getValue();
      if (clock.nextPingAt() <= now) {
        // Each is asked in turn, since one may be behind a firewall or on a slower network.
        List<Peer> members = membersOf(each.getKey());
        Peer peer = members.get((int) (clock.ping(now) % members.size()));
        send.accept(
            LinkPacket.ping(now),
            new InetSocketAddress(peer.host, requireNonNull(peer.trusted).port()));
      }
      next = Math.min(next, clock.nextPingAt());
    }
    return next;
  }

  private List<Peer> membersOf(long session) {
    return peers.values().stream()
        .filter(peer -> peer.trusted != null && peer.trusted.session() == session)
        .toList();
  }

  /** Whether a session is heard that has had time to answer our pings, and has not. */
  boolean hearsUnansweringSession(long now) {
    return clocks.values().stream().anyMatch(clock -> clock.isOverdue(now));
  }

  /** Empty while no session's clock is known. */
  Optional<Beat> beatAt(long now) {
    Beat chosen = null;
    double chosenOffset = 0;
    for (Map.Entry<Long, SessionClock> each : clocks.entrySet()) {
      OptionalDouble offset = each.getValue().offset(now);
      List<Peer> members = membersOf(each.getKey());
      if (offset.isPresent()
          && !members.isEmpty()
          && (chosen == null || offset.getAsDouble() > chosenOffset + SAME_AGE)) {
        chosenOffset = offset.getAsDouble();
        // Within a session, the timeline that starts on the later beat is the newer.
        Timeline timeline =
            members.stream()
                .map(peer -> requireNonNull(peer.trusted).timeline())
                .max(Comparator.comparingLong(Timeline::originBeat))
                .orElseThrow();
        chosen =
            new Beat(timeline.beatAt((double) now + chosenOffset), timeline.bpm(), members.size());
      }
    }
    return Optional.ofNullable(chosen);
  }
}
