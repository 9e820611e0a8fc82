package cellophone.light;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.patch.Patch;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Reads the packets by the layout in the Art-Net standard. */
class DmxTest {
  /** The levels are indexed by channel, from 1. */
  @SuppressWarnings("ArrayRecordComponent")
  private record ArtDmx(int universe, int[] levels) {
    int[] channels(int first, int last) {
      return Arrays.copyOfRange(levels, first, last + 1);
    }
  }

  private static final String LAMPS =
      """
      osc: {port: 0}
      schedule: {fade: 0.6}
      modules:
        tiles: {type: sensor, rest: [1, 0.5, -2, 7], timeout: 0}
        lamps: {type: dmx, in: tiles, to: NODE, universe: 258, channel: 17}
      """;

  private final DatagramSocket node = new DatagramSocket(0, InetAddress.getLoopbackAddress());
  private int syncs;

  DmxTest() throws IOException {
    node.setSoTimeout(30_000);
  }

  @AfterEach
  void close() {
    node.close();
  }

  private Patch patch(String yaml) {
    return Piece.patch(
        yaml.replace("NODE", "'127.0.0.1:" + node.getLocalPort() + "'")
            .replace("NAME", "'localhost:" + node.getLocalPort() + "'"));
  }

  private ArtDmx next() throws IOException {
    byte[] bytes = new byte[600];
    DatagramPacket packet = new DatagramPacket(bytes, bytes.length);
    node.receive(packet);
    assertThat(bytes).startsWith('A', 'r', 't', '-', 'N', 'e', 't', 0, 0);
    if (bytes[9] == 0x52) {
      syncs++;
      return next();
    }
    assertThat(Arrays.copyOfRange(bytes, 9, 12)).containsExactly(0x50, 0, 14);
    assertThat(bytes[12]).as("the sequence").isNotZero();
    int length = (bytes[16] & 0xFF) << 8 | (bytes[17] & 0xFF);
    assertThat(length).isEven().isEqualTo(packet.getLength() - 18);
    return new ArtDmx(
        (bytes[14] & 0xFF) | bytes[15] << 8,
        IntStream.rangeClosed(0, length).map(i -> i == 0 ? 0 : bytes[17 + i] & 0xFF).toArray());
  }

  /** The packets up to the first that passes. */
  private List<ArtDmx> upTo(Predicate<ArtDmx> wanted) throws IOException {
    List<ArtDmx> all = new ArrayList<>(List.of(next()));
    while (!wanted.test(all.get(all.size() - 1))) {
      assertThat(all).hasSizeLessThan(300);
      all.add(next());
    }
    return all;
  }

  @Test
  void stillValuesAreResentFadeAtClosingTimeAndGoDarkAtTheExit() throws IOException {
    try (LivePiece live = new LivePiece(patch(LAMPS));
        OscClient client = live.client()) {
      upTo(packet -> packet.levels[17] == 255);
      ArtDmx again = next();
      assertThat(again.universe).isEqualTo(258);
      assertThat(again.channels(16, 21)).containsExactly(0, 255, 128, 0, 255, 0);
      assertThat(IntStream.of(again.levels).sum()).isEqualTo(255 + 128 + 255);
      client.send("/server/open", "no");
      assertThat(
              upTo(packet -> packet.levels[17] == 0).stream()
                  .map(packet -> packet.levels[17])
                  .toList())
          .isSortedAccordingTo(Comparator.reverseOrder());
      client.send("/server/open", "yes");
      upTo(packet -> packet.levels[17] == 255);
      client.send("/lamps/brightness", 0.2f);
      upTo(packet -> packet.levels[17] == 51);
    }
    upTo(packet -> IntStream.of(packet.levels).sum() == 0);
    assertThat(syncs).isZero();
  }

  @Test
  void modulesThatShareAUniverseNeverBlankEachOtherNotEvenAtAReload() throws Exception {
    String shared =
        LAMPS.replace("schedule: {fade: 0.6}\n", "").replace("channel: 17", "channel: 37")
            + """
              half:  {type: sequence, frames: [[0.25]], rate: 30}
              head:  {type: dmx, in: half, to: NAME, universe: 258, channel: 511, fine: on}
              over:  {type: dmx, in: half, to: NODE, universe: 258, channel: 39}
              cells: {type: cyclic, width: 3, height: 3, rate: 20}
              leds:  {type: artnet, in: cells, to: NODE, universe: 258, palette: wheel}
            """;
    Predicate<ArtDmx> whole =
        packet ->
            Arrays.equals(packet.channels(33, 41), new int[] {0, 0, 0, 0, 255, 128, 64, 255, 0})
                && Arrays.equals(packet.channels(511, 512), new int[] {0x40, 0})
                && IntStream.of(packet.channels(1, 27)).sum() > 0;
    try (LivePiece live = new LivePiece(patch(shared))) {
      upTo(packet -> packet.levels.length > 512 && whole.test(packet));
      String rebuilt =
          shared.replace("channel: 37", "channel: 37, fps: 30")
              + "  more: {type: dmx, in: half, to: NODE, universe: 258, channel: 100}\n";
      live.session.controller().reloader().reload(patch(rebuilt).source());
      assertThat(upTo(packet -> packet.levels[100] == 64)).allMatch(whole);
      for (int i = 0; i < 25; i++) {
        assertThat(next()).matches(whole);
      }
      live.session.controller().reloader().reload(patch(shared).source());
      assertThat(upTo(packet -> packet.levels[100] == 0)).allMatch(whole);
      assertThat(syncs).as("the pixels need one after every packet").isGreaterThan(25);
    }
  }

  @Test
  void aControllerThatCannotBeReachedIsAProblem() throws Exception {
    // A malformed address fails without a question to any name server.
    try (LivePiece live = new LivePiece(patch(LAMPS.replace("NODE", "'[1:2:3]:6454'")))) {
      live.awaitProblem("'lamps' cannot reach");
      live.session.controller().reloader().reload(patch(LAMPS).source());
      upTo(packet -> packet.levels[17] == 255);
      live.awaitWell();
    }
  }
}
