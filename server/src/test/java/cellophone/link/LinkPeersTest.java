package cellophone.link;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Simulated peers in simulated time, which is in microseconds. No socket is opened. */
class LinkPeersTest {
  private static final InetAddress HOST = InetAddress.getLoopbackAddress();

  // As LinkHut 3.0.6 sent them.
  private static final String ALIVE =
      "5f617364705f760101050000464b4e5075443c2f746d6c6e0000001800000000000790fc00000000005b4e7400000000001e9fee"
          + "7365737300000008464b4e5075443c2f7374737400000011000000000000000000000000000000000"
          + "06d657034000000067f000001e1c0";
  private static final String PONG =
      "5f6c696e6b5f7601027365737300000008464b4e5075443c2f5f5f67740000000800000000001ea2835f5f687400000008000000000012d687";
  private static final String GOODBYE = "5f617364705f760103000000464b4e5075443c2f";

  private record Flight(long arrival, ByteBuffer bytes) {}

  private final class Peer {
    final int node;
    long session;
    long offset;
    double drift;
    long period = 500_000;
    long originBeat;
    long originTime;
    boolean answers = true;

    Peer(int node, long session, long offset) {
      this.node = node;
      this.session = session;
      this.offset = offset;
      present.add(this);
    }

    long shared(long time) {
      return time + offset + (long) (drift * time);
    }

    double beat() {
      return originBeat / 1e6 + (double) (shared(now) - originTime) / period;
    }

    void setBpm(double bpm) {
      originBeat = Math.round(beat() * 1e6);
      originTime = shared(now);
      period = Math.round(60e6 / bpm);
    }

    byte[] announcement() {
      ByteBuffer packet = ByteBuffer.wrap(HexFormat.of().parseHex(ALIVE));
      packet.putLong(12, node).putLong(28, period).putLong(36, originBeat).putLong(44, originTime);
      return packet.putLong(60, session).putShort(105, (short) node).array();
    }
  }

  private final LinkPeers peers = new LinkPeers();
  private final List<Peer> present = new ArrayList<>();
  private final PriorityQueue<Flight> network =
      new PriorityQueue<>(Comparator.comparingLong(Flight::arrival));
  private final Random random = new Random(20808);
  private UnaryOperator<byte[]> damage = bytes -> bytes;
  private long now = 1_000_000;

  /** Each way takes up to this long. */
  private int jitter = 1;

  private void run(double seconds, Runnable eachMoment) {
    for (long end = now + (long) (1e6 * seconds); now < end; now += 10_000) {
      while (!network.isEmpty() && network.peek().arrival <= now) {
        Flight flight = network.remove();
        peers.receive(flight.bytes, HOST, flight.arrival);
      }
      if (now % 250_000 == 0) {
        present.forEach(peer -> post(now, peer.announcement()));
      }
      peers.poll(now, this::answer);
      eachMoment.run();
    }
  }

  private void run(double seconds) {
    run(seconds, () -> {});
  }

  private void post(long at, byte[] bytes) {
    network.add(new Flight(at + travel(), ByteBuffer.wrap(damage.apply(bytes))));
  }

  /** Most packets are quick, and a few are very slow. */
  private long travel() {
    return 100 + (long) (jitter * Math.pow(random.nextDouble(), 4));
  }

  private void answer(ByteBuffer ping, InetSocketAddress to) {
    assertThat(to.getAddress()).isEqualTo(HOST);
    assertThat(ISO_8859_1.decode(ping.slice(0, 17)).toString())
        .isEqualTo("_link_v\1\1__ht\0\0\0\10");
    for (Peer peer : present) {
      if (peer.node == to.getPort() && peer.answers) {
        long arrival = now + travel();
        ByteBuffer pong = ByteBuffer.wrap(HexFormat.of().parseHex(PONG));
        post(
            arrival,
            pong.putLong(17, peer.session)
                .putLong(33, peer.shared(arrival))
                .putLong(49, ping.getLong(17))
                .array());
      }
    }
  }

  private void assertFollows(Peer peer, double millis) {
    LinkPeers.Beat beat = peers.beatAt(now).orElseThrow();
    assertThat(beat.bpm()).isEqualTo(60e6 / peer.period);
    assertThat((beat.beat() - peer.beat()) * peer.period / 1000).isCloseTo(0, within(millis));
  }

  private static LinkPacket read(String hex) {
    return LinkPacket.read(ByteBuffer.wrap(HexFormat.of().parseHex(hex))).orElseThrow();
  }

  @Test
  void realPacketsAreRead() {
    long id = 0x464b4e5075443c2fL;
    assertThat(read(ALIVE))
        .isEqualTo(
            new LinkPacket.Announcement(
                id, 5, id, new Timeline(495_868, 5_983_860, 2_007_022), 57_792));
    assertThat(read(PONG)).isEqualTo(new LinkPacket.Pong(id, 2_007_683, 1_234_567));
    assertThat(read(GOODBYE)).isEqualTo(new LinkPacket.Goodbye(id));
  }

  @Test
  void aDriftingClockIsFollowedOverASlowNetworkThroughChangesOfTempo() {
    Peer peer = new Peer(1, 1, -77_000_000);
    peer.drift = 100e-6;
    jitter = 20_000;
    run(1);
    for (double bpm : new double[] {140, 20, 999, 97.3}) {
      peer.setBpm(bpm);
      run(0.3);
      run(30, () -> assertFollows(peer, 2));
    }
  }

  @Test
  void theNewerTimelineAndTheOlderSessionWin() {
    Peer first = new Peer(1, 5, 0);
    Peer second = new Peer(2, 5, 0);
    run(1);
    second.setBpm(130);
    run(1);
    assertFollows(second, 0.01);
    assertThat(peers.beatAt(now).orElseThrow().peers()).isEqualTo(2);

    Peer twin = new Peer(3, 4, -400_000);
    run(1);
    assertFollows(twin, 0.01);
    first.session = -1;
    first.offset = 600_000;
    run(1);
    assertFollows(first, 0.01);
  }

  @Test
  void peersLeaveByAGoodbyeOrBySilence() {
    new Peer(1, 1, 0);
    new Peer(2, 1, 0);
    run(1);
    present.clear();
    post(now, ByteBuffer.wrap(HexFormat.of().parseHex(GOODBYE)).putLong(12, 1).array());
    run(4);
    assertThat(peers.beatAt(now).orElseThrow().peers()).isOne();
    run(2);
    assertThat(peers.beatAt(now)).isEmpty();
    assertThat(peers.hearsUnansweringSession(now)).isFalse();
  }

  @Test
  void aPeerThatIsStillBeingMeasuredIsNotSaidToBeBehindAFirewall() {
    Peer peer = new Peer(1, 1, 0);
    run(3, () -> assertThat(peers.hearsUnansweringSession(now)).isFalse());
    assertFollows(peer, 0.01);
  }

  @Test
  void aPeerThatDoesNotAnswerIsHeardButNotFollowed() {
    Peer peer = new Peer(1, 1, 0);
    peer.answers = false;
    run(5);
    assertThat(peers.hearsUnansweringSession(now)).isTrue();
    assertThat(peers.beatAt(now)).isEmpty();
    peer.answers = true;
    run(3);
    assertFollows(peer, 0.01);
  }

  @Test
  void damagedPacketsNeverMoveTheBeat() {
    Peer peer = new Peer(1, 1, 5_000_000);
    run(2);
    damage =
        bytes -> {
          switch (random.nextInt(16)) {
            case 0 -> bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
            case 1 -> bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
            case 2 -> {
              return Arrays.copyOf(bytes, random.nextInt(600));
            }
            default -> {}
          }
          return bytes;
        };
    int[] followed = {0};
    run(
        1000,
        () -> {
          // A packet that now says goodbye takes the peer away for a moment.
          if (now % 100_000 == 0 && peers.beatAt(now).isPresent()) {
            assertFollows(peer, 0.01);
            followed[0]++;
          }
        });
    assertThat(followed[0]).isGreaterThan(9900);
  }

  @Test
  void aFloodOfWreckedPacketsAndStrangersLeavesTheSessionAlone() {
    Peer peer = new Peer(1, 1, 0);
    run(1);
    run(
        20,
        () -> {
          for (int i = 0; i < 10; i++) {
            byte[] bytes = HexFormat.of().parseHex(random.nextBoolean() ? ALIVE : PONG);
            ByteBuffer.wrap(bytes)
                .putInt(12 + random.nextInt(bytes.length - 16), random.nextInt())
                .putInt(14, random.nextInt());
            peers.receive(ByteBuffer.wrap(bytes), HOST, now);
          }
          assertFollows(peer, 0.01);
        });
    present.clear();
    Peer late = new Peer(2, 2, 9_000_000);
    run(1);
    assertFollows(late, 0.01);
  }
}
