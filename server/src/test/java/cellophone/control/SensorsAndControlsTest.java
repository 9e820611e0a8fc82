package cellophone.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.midi.LoopbackDevices;
import cellophone.patch.BadPatch;
import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SensorsAndControlsTest {
  private static <T> T last(List<T> frames) {
    return frames.get(frames.size() - 1);
  }

  @Test
  void aForeignLayoutMovesParametersAndSendsMessages() {
    try (Piece piece =
        Piece.of(
            """
        modules: {cells: {type: life, rate: 0}, m: {type: mirror}}
        controls:
          - {osc: /1/xy, to: /m/pitch, range: [100, 1600]}
          - {osc: /1/xy, arg: 1, to: /m/count}
          - {osc: /1/push1, send: /m/lit on}
          - {osc: /1/push2, to: /cells/reset}
        """,
            Probe.MIRROR)) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece
          .send("/1/xy", 0.25f, 0.75f)
          .send("/1/push1", 0f)
          .send("/1/push2", 1f)
          .send("/1/push2", 0f)
          .play(0.2);
      assertThat(piece.newest("m")).containsExactly(new double[] {200, 7, 0}, within(1e-9));
      assertThat(grids).hasSize(2);
      assertThat(piece.send("/1/push1", 1f).newest("m")[2]).isOne();
    }
    assertThat(
            Piece.refusal(
                "{modules: {hiss: {type: noise}}, controls: [{cc: 1, to: /hiss/gian}, {osc: /a}]}"))
        .contains("did you mean 'gain'", "one of 'to', 'send'");
  }

  @Test
  void aPatternTakesEveryAddressThatItMatchesButNoneOfOurOwn() {
    try (Piece piece =
        Piece.of(
            """
        modules:
          room: {type: sensor, address: /room/*}
          door: {type: sensor, address: /room/door}
          any:  {type: sensor, address: //*}
        controls: [{osc: "/pad[1-4]", send: /door/set 9}]
        """)) {
      List<List<Values>> sensors =
          Stream.of("room", "door", "any").map(name -> piece.watch(name, Values.class)).toList();
      Supplier<List<Double>> readings =
          () -> {
            piece.play(0.3);
            return sensors.stream().map(frames -> last(frames).get(0)).toList();
          };
      piece.send("/room/window", 2f);
      assertThat(readings.get()).containsExactly(2.0, 0.0, 2.0);
      piece.send("/room/door", 3f);
      assertThat(readings.get()).containsExactly(3.0, 3.0, 3.0);
      piece.send("/room/set", 4f).send("/server/gain", -6f).send("/*/timeout", 60f);
      assertThat(readings.get()).containsExactly(4.0, 3.0, 3.0);
      piece.send("/pad2", 1f);
      assertThat(readings.get()).containsExactly(4.0, 9.0, 1.0);
    }
  }

  @Test
  void aMidiControllerMovesAParameter() throws Exception {
    LoopbackDevices.PLUGGED.set(true);
    try (LivePiece live =
            LivePiece.of(
                "modules: {m: {type: mirror}}\ncontrols: [{cc: 74, channel: 2, to: /m/pitch, range: [40, 80]}, {cc: 76, to: /m/lit}]",
                Probe.MIRROR);
        OscClient client = live.client()) {
      LoopbackDevices.play(0xB1, 74, 0);
      LoopbackDevices.play(0xB0, 74, 127);
      LoopbackDevices.play(0xB1, 75, 127);
      LoopbackDevices.play(0xB5, 76, 127);
      client.send("/server/subscribe", "/m/values");
      LivePiece.soon().until(() -> client.next("/m/values").get(3).equals(1f));
      assertThat(client.next("/m/values").get(1)).isEqualTo(40f);
    }
  }

  @Test
  void aSensorTakesAnyAddressAndComesToRest() {
    try (Piece piece =
        Piece.of(
            "modules: {pad: {type: sensor, address: /Pad/1, rest: [0, 9], timeout: 1s}, door: {type: sensor, address: /door}}")) {
      List<Values> pad = piece.watch("pad", Values.class);
      List<Values> door = piece.watch("door", Values.class);
      piece.at(4800, "/pad/1", 1f, 2, 3f).send("/door").play(2);
      assertThat(pad)
          .extracting(frame -> frame.time() + Arrays.toString(frame.array()))
          .containsExactly("0[0.0, 9.0]", "4800[1.0, 2.0]", "52800[0.0, 9.0]");
      assertThat(last(door).get(0)).isEqualTo(1);
    }
  }

  @Test
  void visitorsDisturbTheCellsAsTouchDesignerSendsThem() throws BadPatch {
    try (Piece piece =
        new Piece(
            Configs.read(Configs.FOLDER.resolve("visitors.yaml")), Engine.Options.offline(1))) {
      List<Grid> cells = piece.watch("cells", Grid.class);
      List<Grid> room = piece.watch("room", Grid.class);
      piece.handle(Controller.NOW, Message.of("/tx", 0.25f), Message.of("/ty", 0.5f));
      piece
          .send("/room/grid", 0, 2, 2, 0, 0f, 1f)
          .send("/room/grid", 0, 2, 2, 2, new byte[] {0, 0})
          .play(0.5);
      assertThat(List.of(last(cells).get(32, 36), last(cells).get(64, 0), last(cells).get(127, 35)))
          .containsOnly(400);
      assertThat(Stream.of(Piece.cells(last(room))).flatMapToInt(Arrays::stream).sum())
          .isEqualTo(32 * 18 + 29);
      assertThat((float) piece.play(1).ask("/tone/cutoff")).isGreaterThan(2000);
      piece.play(3);
      assertThat(Piece.cells(last(room))).isDeepEqualTo(new int[36][64]);
    }
  }

  @Test
  void anLedWallGetsItsPixelsInOrderAndGoesDarkAtTheEnd() throws IOException {
    try (DatagramSocket wall = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      wall.setSoTimeout(60_000);
      Supplier<String> next =
          () -> {
            DatagramPacket packet = new DatagramPacket(new byte[600], 600);
            assertThatCode(() -> wall.receive(packet)).doesNotThrowAnyException();
            return HexFormat.of().formatHex(packet.getData(), 0, packet.getLength());
          };
      String head = "4172742d4e657400" + "0050000e";
      try (LivePiece live =
          LivePiece.of(
              """
          modules:
            cells: {type: cyclic, states: 3, rate: 0, width: 57, height: 3, start: %s}
            leds: {type: artnet, in: cells, to: '127.0.0.1:%d', universe: 258, serpentine: on, palette: wheel, order: grb, gamma: 1}
          """
                  .formatted(
                      List.of(
                          Collections.nCopies(57, 0),
                          IntStream.range(0, 57).mapToObj(x -> x == 56 ? 1 : 0).toList(),
                          Collections.nCopies(57, 2)),
                      wall.getLocalPort()))) {
        assertThat(next.get())
            .isEqualTo(
                head
                    + "0100"
                    + "0201"
                    + "01fe"
                    + "48e54d".repeat(57)
                    + "c45262"
                    + "48e54d".repeat(56)
                    + "636ee8".repeat(56));
        assertThat(next.get()).isEqualTo(head + "0100" + "0301" + "0004" + "636ee800");
        assertThat(next.get()).isEqualTo("4172742d4e657400" + "0052000e0000");
        assertThat(live.client().send("/leds/to", "10.0.0.1").next("/server/error").get(1))
            .isEqualTo("only the patch can name a host");
      }
      assertThat(
              Stream.generate(next)
                  .filter(packet -> packet.endsWith("0301000400000000"))
                  .findFirst())
          .isPresent();
    }
  }
}
