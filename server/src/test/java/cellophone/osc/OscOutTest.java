package cellophone.osc;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Values;
import cellophone.patch.PortRef;
import cellophone.testing.Cli;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OscOutTest {
  private static LivePiece play(String yaml, OscClient desk) throws IOException {
    return LivePiece.of(yaml.replace("DESK", "'127.0.0.1:" + desk.port() + "'"));
  }

  @Test
  void valuesGoToOneAddressOrToOneEachAndNoFasterThanAsked() throws IOException {
    try (OscClient desk = new OscClient(0, 0);
        LivePiece live =
            play(
                """
                modules:
                  pair: {type: sequence, frames: [[0.25, -3]], rate: 200}
                  Desk_1: {type: osc-out, in: pair, to: DESK, fps: 5}
                  each: {type: osc-out, in: pair, to: DESK, address: [/Left, /right], fps: 5}
                """,
                desk)) {
      assertThat(desk.next("/Desk_1").arguments()).containsExactly(0.25f, -3f);
      assertThat(desk.next("/Left").arguments()).containsExactly(0.25f);
      assertThat(desk.next("/right").arguments()).containsExactly(-3f);
      live.play(0.5);
      long count = desk.received().stream().filter(each -> each.address().equals("/Left")).count();
      assertThat(count).isLessThanOrEqualTo(2 + 5 * live.engine().time() / Piece.RATE);
    }
  }

  @Test
  void theValuesOfCopiesAreJoinedAndAModuleInAGroupSendsToItsPath() throws IOException {
    try (OscClient desk = new OscClient(0, 0);
        LivePiece live =
            play(
                """
                groups:
                  post:
                    modules:
                      value: {type: sequence, frames: [["= n"]], rate: 10}
                      desk:  {type: osc-out, in: value, to: DESK}
                modules:
                  gate: {type: post, copies: 2}
                  all:  {type: osc-out, in: gate, to: DESK}
                """,
                desk)) {
      assertThat(desk.next("/gate2/desk").arguments()).containsExactly(2f);
      soon().until(() -> desk.next("/all").arguments().equals(List.of(1f, 2f)));
      assertThat(live.health().problems()).isEmpty();
    }
  }

  @Test
  void aFrameAndARulesMessageLeaveNoSoonerThanTheyAreHeard() throws IOException {
    try (OscClient desk = new OscClient(0, 0);
        LivePiece live =
            play(
                """
                audio: {lookahead: 1s}
                modules:
                  step: {type: sequence, frames: [[0], [1]], rate: 1, loop: off}
                  desk: {type: osc-out, in: step, to: DESK, delay: 0.4s}
                when: [{from: step, above: 0.5, send: /go, to: DESK}]
                """,
                desk)) {
      // The clock may be this far behind the samples that have been made, on a busy machine.
      long slack = Piece.RATE * 3 / 10;
      desk.next("/go");
      assertThat(live.engine().time()).isGreaterThan(Piece.RATE - slack);
      soon().until(() -> desk.next("/desk").get(0).equals(1f));
      assertThat(live.engine().time()).isGreaterThan(Piece.RATE * 14 / 10 - slack);
    }
  }

  @Test
  void aNoteIsEndedAtClosingTimeAndAtTheExit() throws IOException {
    try (OscClient desk = new OscClient(0, 0)) {
      try (LivePiece live =
              play(
                  """
                  schedule: {fade: 0}
                  modules:
                    key:  {type: sensor, timeout: 0}
                    tune: {type: scale, in: key, scale: chromatic, low: 60, high: 72, velocity: 90}
                    desk: {type: osc-out, in: tune, to: DESK, address: /note}
                  """,
                  desk);
          OscClient client = live.client()) {
        assertThat(desk.next("/note").arguments()).containsExactly(60f, 90f, 1);
        client.send("/key/set", 1);
        assertThat(desk.next("/note").arguments()).containsExactly(60f, 0f, 1);
        assertThat(desk.next("/note").arguments()).containsExactly(72f, 90f, 1);
        client.send("/server/open", "no");
        assertThat(desk.next("/note").arguments()).containsExactly(72f, 0f, 1);
        client.send("/server/open", "yes");
        soon().until(() -> !live.engine().isSilenced());
        live.play(0.2);
        client.send("/key/set", 0.5f);
        soon().until(() -> desk.next("/note").arguments().equals(List.of(66f, 90f, 1)));
      }
      assertThat(desk.next("/note").arguments()).containsExactly(66f, 0f, 1);
    }
  }

  @Test
  void aHostThatCannotBeFoundIsAProblemBeforeItsRuleFiresAndUntilThePatchNamesAnother()
      throws Exception {
    String yaml =
        """
        osc: {port: 0}
        modules: {door: {type: sensor}}
        when: [{from: door, above: 0.5, send: /go 1.5, to: '%s'}]
        """;
    // A malformed address fails without a question to any name server.
    try (OscClient desk = new OscClient(0, 0);
        LivePiece live = LivePiece.of(yaml.formatted("[1:2:3]:8000"));
        OscClient client = live.client()) {
      live.awaitProblem("cannot find the host '1:2:3'");
      live.session
          .controller()
          .reloader()
          .reload(Piece.patch(yaml.formatted(desk.port())).source());
      live.awaitWell();
      client.send("/door/set", 1);
      assertThat(desk.next("/go").arguments()).containsExactly(1.5f);
    }
  }

  @Test
  void nothingIsSentToThePiecesOwnPort() throws Exception {
    String yaml =
        "osc: {port: 0}\nmodules:\n  door: {type: sensor, address: /door, timeout: 0}\n  wave: {type: lfo}\n";
    try (LivePiece live = LivePiece.of(yaml)) {
      List<Double> heard = new CopyOnWriteArrayList<>();
      live.engine()
          .taps()
          .attach(new PortRef("door", "out"), shape -> frame -> heard.add(((Values) frame).get(0)));
      String loop =
          "  back: {type: osc-out, in: wave, address: /door, to: 'localhost:%d'}"
              .formatted(live.session.oscAddress().getPort());
      live.session.controller().reloader().reload(Piece.patch(yaml + loop).source());
      live.awaitProblem("own OSC port");
      soon().until(() -> live.health().dropped.get() > 5);
      assertThat(heard).allMatch(value -> value == 0);
    }
    assertThat(
            Piece.patch(
                    "modules: {door: {type: sensor}}\nwhen: [{from: door, above: 1, send: /x, to: 9000}]")
                .warnings())
        .singleElement()
        .satisfies(warning -> assertThat(warning.why()).contains("own OSC port"));
  }

  @Test
  void onlyThePatchNamesAHost() {
    String yaml =
        """
        modules:
          cells: {type: life}
          wave:  {type: lfo}
          desk:  {type: osc-out, in: wave}
          lamps: {type: dmx, in: wave}
          wall:  {type: artnet, in: cells}
        """;
    try (Piece piece = Piece.of(yaml)) {
      for (String address : List.of("/desk/to", "/lamps/to", "/wall/to", "/*/to")) {
        assertThat(piece.refuses(address, "127.0.0.2:9"))
            .contains("only the patch can name a host");
        assertThat(piece.refuses(address, 9)).contains("only the patch can name a host");
      }
      assertThat(piece.controller.values().asScene().keySet())
          .isNotEmpty()
          .noneMatch(key -> key.endsWith("/to"));
    }
    for (String address : List.of("/desk/to", "/lamps/to")) {
      assertThat(Piece.refusal(yaml + "scenes: {away: {" + address + ": 9}}"))
          .contains("a scene cannot change where");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "type: osc-out, in: orbit, address: [/a, /b]|2 addresses for 3 values",
        "type: osc-out, in: tune, address: [/a, /b]|notes go to one address",
        "type: osc-out, in: orbit, address: /a b|has no spaces",
        "type: dmx, in: orbit, channel: 511|would reach channel 513",
        "type: dmx, in: orbit, channel: 508, fine: on|would reach channel 513"
      })
  void aMistakeIsNamed(String module, String why) {
    assertThat(
            Piece.refusal(
                "modules: {orbit: {type: lorenz}, tune: {type: scale, in: orbit}, it: {"
                    + module
                    + "}}"))
        .contains(why);
  }

  @Test
  void aRenderSendsNothing(@TempDir Path folder) throws IOException {
    try (DatagramSocket desk = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      String yaml =
          """
          modules:
            wave:  {type: lfo, frequency: 5}
            desk:  {type: osc-out, in: wave, to: PORT}
            lamps: {type: dmx, in: wave, to: PORT}
          when: [{from: wave, above: 0.5, send: /go, to: PORT}]
          schedule: {zone: UTC, cues: [{at: "12:00:01", send: /go, to: PORT}]}
          """;
      Path patch =
          Files.writeString(
              folder.resolve("p.yaml"), yaml.replace("PORT", "" + desk.getLocalPort()));
      Cli.succeed(
          "render",
          patch,
          "--duration",
          2,
          "--at",
          "2027-05-01T12:00",
          "--out",
          folder.resolve("p.wav"));
      // Datagrams on loopback keep their order, so this one is the first only if there was no
      // other.
      desk.send(new DatagramPacket(new byte[3], 3, desk.getLocalSocketAddress()));
      DatagramPacket first = new DatagramPacket(new byte[600], 600);
      desk.receive(first);
      assertThat(first.getLength()).isEqualTo(3);
    }
  }
}
