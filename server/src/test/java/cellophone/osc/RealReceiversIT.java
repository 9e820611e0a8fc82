package cellophone.osc;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Program;
import cellophone.testing.ShiftedTime;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pd and liblo, which share no code with ours, read what a piece sends. */
class RealReceiversIT {
  private static final String PATCH =
      """
      osc: {port: 0}
      modules:
        pair:  {type: sequence, frames: [[0.25, 0.5]], rate: 5}
        tune:  {type: scale, in: pair, scale: chromatic, low: 60, high: 72, repeat: on}
        both:  {type: osc-out, in: pair, to: PORT, address: /Both}
        each:  {type: osc-out, in: pair, to: PORT, address: [/sub/1, /sub/2]}
        notes: {type: osc-out, in: tune, to: PORT}
      when:
        - from: pair
          above: 0
          to: PORT
          send: [/eos/cue/5/fire, '/Say 5 5.0 go "two words" {pair.1}']
      schedule:
        zone: UTC
        cues:
          - {at: "11:00", send: /missed, to: PORT}
          - {at: "12:00", send: /cue 7, to: PORT}
      """;

  private static final String PD =
      """
      #N canvas 0 0 400 300 12;
      #X obj 20 20 netreceive -u -b PORT;
      #X obj 20 50 oscparse;
      #X obj 20 80 list trim;
      #X obj 20 110 print got;
      #X connect 0 0 1 0;
      #X connect 1 0 2 0;
      #X connect 2 0 3 0;
      """;

  @TempDir Path folder;

  private static int freePort() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private static void assertReceived(int port, Supplier<String> printed, String... lines)
      throws IOException {
    try (OscClient probe = new OscClient(port, 0)) {
      soon()
          .untilAsserted(
              () -> {
                probe.send("/probe");
                assertThat(printed.get()).contains("probe");
              });
    }
    ShiftedTime time = new ShiftedTime().set(Instant.parse("2027-05-01T11:59:10Z"));
    try (LivePiece live = new LivePiece(PATCH.replace("PORT", "" + port), null, time)) {
      time.set(Instant.parse("2027-05-01T12:00:00Z"));
      soon().untilAsserted(() -> assertThat(printed.get()).contains(lines));
      assertThat(printed.get()).doesNotContain("missed").containsOnlyOnce("fire");
      assertThat(live.health().problems()).isEmpty();
    }
  }

  @Test
  void oscdumpShowsTheAddressesAndTypes() throws Exception {
    int port = freePort();
    try (Program dump = new Program(folder, Map.of(), "oscdump", "-L", port)) {
      assertReceived(
          port,
          dump::out,
          "/Both ff 0.250000 0.500000",
          "/sub/1 f 0.250000",
          "/sub/2 f 0.500000",
          "/notes ffi 63.000000 80.000000 1",
          "/notes ffi 63.000000 0.000000 1",
          "/eos/cue/5/fire",
          "/Say ifssf 5 5.000000 \"go\" \"two words\" 0.500000",
          "/cue i 7");
    }
  }

  @Test
  void pdParsesThemAll() throws Exception {
    int port = freePort();
    Files.writeString(folder.resolve("listen.pd"), PD.replace("PORT", "" + port));
    try (Program pd = Program.pd(folder, "-open", "listen.pd")) {
      assertReceived(
          port,
          pd::err,
          "got: Both 0.25 0.5",
          "got: sub 2 0.5",
          "got: notes 63 80 1",
          "got: eos cue 5 fire",
          "got: Say 5 5 go two",
          "got: cue 7");
    }
  }
}
