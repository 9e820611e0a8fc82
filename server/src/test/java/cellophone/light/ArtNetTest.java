package cellophone.light;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ArtNetTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final int HEADER = 18;

  private DatagramSocket node;

  @BeforeEach
  void listen() throws IOException {
    node = new DatagramSocket(0, LOOPBACK);
    node.setSoTimeout(30_000);
  }

  @AfterEach
  void close() {
    node.close();
  }

  private static String patch(String to) {
    return """
        osc: {port: 0}
        modules:
          cells: {type: cyclic, width: 8, height: 4, rate: 20}
          leds: {type: artnet, in: cells, to: '%s', palette: wheel}
        """
        .formatted(to);
  }

  private String patch() {
    return patch("127.0.0.1:" + node.getLocalPort());
  }

  private static DatagramPacket receive(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[600], 600);
    socket.receive(packet);
    return packet;
  }

  private void awaitLitPixels(int pixels) {
    LivePiece.soon()
        .until(
            () -> {
              DatagramPacket packet = receive(node);
              return packet.getLength() == HEADER + 3 * pixels
                  && !Arrays.equals(
                      Arrays.copyOfRange(packet.getData(), HEADER, packet.getLength()),
                      new byte[3 * pixels]);
            });
  }

  @Test
  void packetsLeaveFromTheStandardPortUnlessAnotherProgramWantsIt() throws IOException {
    try (LivePiece live = LivePiece.of(patch())) {
      LivePiece.soon().until(() -> receive(node).getPort() == 6454);

      // This bind does not share the port, so it succeeds only if the server has let it go.
      DatagramSocket other =
          LivePiece.soon()
              .ignoreExceptions()
              .until(() -> new DatagramSocket(6454, LOOPBACK), DatagramSocket::isBound);
      try (other) {
        other.setSoTimeout(30_000);
        LivePiece.soon().until(() -> receive(node).getPort() != 6454);
        node.send(new DatagramPacket(new byte[5], 5, new InetSocketAddress(LOOPBACK, 6454)));
        LivePiece.soon().until(() -> receive(other).getLength() == 5);
        assertThat(live.health().problems()).noneMatch(problem -> problem.contains("leds"));
      }
      LivePiece.soon().until(() -> receive(node).getPort() == 6454);
    }
  }

  @Test
  void ownColoursReplaceThePaletteUntilTheyAreEmptied() throws IOException {
    String own = "colours: ['#123456', '#123456'], gamma: 1, palette:";
    try (LivePiece live = LivePiece.of(patch().replace("palette:", own))) {
      awaitFirstPixel(0x123456);
      live.client().send("/leds/colours", "#00ff80", "#00ff80");
      awaitFirstPixel(0x00ff80);
      live.client().send("/leds/colours", "[]");
      awaitFirstPixel(0xe5484d);
    }
  }

  private void awaitFirstPixel(int rgb) {
    LivePiece.soon()
        .until(() -> ByteBuffer.wrap(receive(node).getData()).getInt(HEADER) >>> 8 == rgb);
  }

  @Test
  void thePixelsFollowARebuildAfterTheThreadsHaveThrown() throws IOException {
    try (LivePiece live = LivePiece.of(patch())) {
      awaitLitPixels(32);
      live.health().supervisor().threads().stream()
          .filter(thread -> thread.name().matches("artnet|streams"))
          .forEach(
              thread ->
                  thread.inject(
                      () -> {
                        throw new OutOfMemoryError("test");
                      }));
      live.awaitProblem("'artnet'");
      live.awaitProblem("'streams'");
      live.client().send("/cells/width", 10);
      awaitLitPixels(40);
    }
  }

  @Test
  void aControllerThatCannotBeReachedIsAProblemUntilThePatchNamesAnother() throws Exception {
    // A malformed address fails without a question to any name server.
    try (LivePiece live = LivePiece.of(patch("[1:2:3]:6454"))) {
      live.awaitProblem("'leds' cannot reach");
      live.session.controller().reloader().reload(Piece.patch(patch()).source());
      awaitLitPixels(32);
      assertThat(live.health().problems()).noneMatch(problem -> problem.contains("leds"));
    }
  }
}
