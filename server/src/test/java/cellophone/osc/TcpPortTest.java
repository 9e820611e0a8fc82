package cellophone.osc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TcpPortTest {
  private static final String PATCH =
      Tones.PATCH.replace("width: 8, height: 8, rate: 0", "width: 400, height: 400, rate: 30");

  /** About 385. It holds both of the bytes that SLIP must escape. */
  private static final float NEEDS_ESCAPES = Float.intBitsToFloat(0x43C0_DB00);

  private static Socket connect(LivePiece live) throws IOException {
    Socket socket =
        new Socket(InetAddress.getLoopbackAddress(), live.session.oscAddress().getPort());
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(60_000);
    return socket;
  }

  private static byte[] framed(boolean slip, String address, Object... arguments) {
    byte[] packet = OscClient.encode(OscClient.message(address, arguments));
    return slip
        ? ("\300"
                + new String(packet, ISO_8859_1)
                    .replace("\333", "\333\335")
                    .replace("\300", "\333\334")
                + "\300")
            .getBytes(ISO_8859_1)
        : ByteBuffer.allocate(4 + packet.length).putInt(packet.length).put(packet).array();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void bothFramingsWorkAByteAtATime(boolean slip) throws IOException {
    try (LivePiece live = LivePiece.of(PATCH);
        Socket socket = connect(live)) {
      Tones tones = new Tones(live);
      byte[] set = framed(slip, "/tones/fundamental", NEEDS_ESCAPES);
      for (byte[] packet : List.of(set, framed(slip, "/tones/fundamental"))) {
        for (byte each : packet) {
          socket.getOutputStream().write(each);
        }
      }
      assertThat(socket.getInputStream().readNBytes(set.length)).isEqualTo(set);
      tones.awaitFundamental(NEEDS_ESCAPES);
    }
  }

  @Test
  void libloIsUnderstoodAndAnythingElseIsToldTheFramings(@TempDir Path folder) throws Exception {
    try (LivePiece live = LivePiece.of(PATCH);
        Socket socket = connect(live)) {
      Tones tones = new Tones(live);
      Program.run(
          folder,
          "oscsend",
          "osc.tcp://127.0.0.1:" + socket.getPort(),
          "/tones/fundamental",
          "f",
          300);
      tones.awaitFundamental(300);
      socket.getOutputStream().write('G');
      assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1))
          .contains("SLIP", "length");
    }
  }

  @Test
  void aClientThatStallsVanishesOrFloodsCostsTheOthersNothing() throws IOException {
    try (LivePiece live = LivePiece.of(PATCH);
        OscClient watcher = live.client();
        OscClient flooder = live.client();
        Socket stalled = connect(live)) {
      stalled
          .getOutputStream()
          .write(framed(true, "/server/subscribe", "/cells/grid", "size", 400));
      for (int i = 0; i < 100; i++) {
        try (Socket vanishing = connect(live)) {
          vanishing.setSoLinger(true, 0);
          vanishing.getOutputStream().write(framed(false, "/server/subscribe", "/voice"));
          assertThat(vanishing.getInputStream().read()).isZero();
        }
      }
      LivePiece.soon().until(() -> live.health().dropped.get() > 20);
      byte[] packet = OscClient.encode(OscClient.message("/voice/spread", 0.5f));
      IntStream.range(0, 100_000).forEach(i -> flooder.raw(packet));
      live.play(0.5);
      watcher.send("/server/subscribe", "/cells/grid", "size", 8);
      int first = watcher.next("/cells/show").whole(0);
      LivePiece.soon().until(() -> watcher.next("/cells/show").whole(0) > first + 10);
      Tones tones = new Tones(live);
      watcher.send("/tones/fundamental", 300);
      tones.awaitFundamental(300);
      assertThat(live.health().faults()).isEmpty();
    }
  }
}
