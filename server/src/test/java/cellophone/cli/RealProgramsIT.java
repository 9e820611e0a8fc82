package cellophone.cli;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.PulseAudio;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher, as users run it, against PulseAudio, liblo, Pd and SoX. */
class RealProgramsIT {
  @TempDir Path folder;

  /** Of the harmonics of one fundamental, give or take the piece's slight wavering. */
  private static double harmonicShare(Sound sound, double fundamental) {
    return sound.share(
        hertz ->
            Math.abs(hertz / (fundamental * Math.rint(hertz / fundamental)) - 1)
                < 0.012 + 4 / hertz);
  }

  @Test
  void theFirstPieceSoundsOnARealSinkAndOscsendMovesItsPitch() throws Exception {
    Program.require("oscsend");
    try (PulseAudio pulse = new PulseAudio(folder);
        Program server =
            new Program(
                folder,
                pulse.environment,
                Program.CELLOPHONE,
                "run",
                Configs.FIRST,
                "--osc-port",
                0)) {
      int port = server.ready();
      LivePiece.soon()
          .untilAsserted(
              () -> {
                Sound sound = pulse.record(1);
                assertThat(sound.level()).isBetween(-40.0, -10.0);
                assertThat(harmonicShare(sound, 110)).isGreaterThan(0.95);
              });
      Program.run(folder, "oscsend", "127.0.0.1", port, "/tones/fundamental", "f", 173);
      LivePiece.soon()
          .untilAsserted(
              () -> {
                Sound sound = pulse.record(1);
                assertThat(harmonicShare(sound, 173)).isGreaterThan(0.95);
                assertThat(harmonicShare(sound, 110)).isLessThan(0.5);
              });
      try (OscClient client = new OscClient(port, 0)) {
        LivePiece.soon().until(() -> client.status().get("device").asText().startsWith("default"));
        int before = client.status().get("xruns").asInt();
        server.signal("STOP");
        assertThat(pulse.record(0.6).cut(0.4, 0.6).peak()).isZero();
        server.signal("CONT");
        LivePiece.soon().until(() -> client.status().get("xruns").asInt() > before);
      }
      assertThat(server.out()).hasLineCount(1);
    }
  }

  @Test
  void pdSetsAParameterAndRebuildsTheGridCellForCell() throws Exception {
    Program.require("pd");
    Path patch =
        Files.writeString(
            folder.resolve("still.yaml"),
            "modules: {cells: {type: hodgepodge, width: 40, height: 30, rate: 0}}");
    Files.copy(Path.of("src/test/resources/grid.pd"), folder.resolve("grid.pd"));
    try (Program server =
            new Program(
                folder,
                Map.of(),
                Program.CELLOPHONE,
                "run",
                patch,
                "--osc-port",
                0,
                "--audio",
                "none");
        Program pd = Program.pd(folder, "-open", "grid.pd", "-send", "port " + server.ready())) {
      assertThat(pd.status()).isZero();
      assertThat(pd.err()).doesNotContain("error", "couldn't create");
    }
    Grid expected =
        Piece.frames(
                "modules: {cells: {type: hodgepodge, width: 40, height: 30, g: 77}}",
                "cells",
                Grid.class,
                3)
            .get(2);
    assertThat(
            Files.readAllLines(folder.resolve("cells.txt")).stream()
                .mapToInt(Integer::parseInt)
                .toArray())
        .isEqualTo(Stream.of(Piece.cells(expected)).flatMapToInt(Arrays::stream).toArray());
  }

  @Test
  void theLauncherWorksThroughALinkAndPrintsNoNoise() throws Exception {
    Path link =
        Files.createSymbolicLink(
            Files.createDirectory(folder.resolve("a folder")).resolve("play"),
            Path.of(Program.CELLOPHONE));
    Program render =
        Program.run(
            folder, link, "render", Configs.FIRST, "--duration", "1.5s", "--out", "out.wav");
    assertThat(render.err()).startsWith("Rendered 1.50 s").hasLineCount(1);
    Program info = Program.run(folder, "soxi", "out.wav");
    assertThat(info.out()).contains("72000 samples", "24-bit");
    assertThat(info.err()).isEmpty();
  }

  @Test
  void withoutACardItSaysSoAndARecordingSurvivesTheEnd() throws Exception {
    try (Program server =
            new Program(
                folder,
                Map.of(),
                Program.CELLOPHONE,
                "run",
                Configs.FIRST,
                "--osc-port",
                0,
                "--audio",
                "no such card",
                "--record",
                "live.wav");
        OscClient client = new OscClient(server.ready(), 0)) {
      LivePiece.soon().until(() -> client.status().get("time").asLong() > 48_000);
      server.signal("TERM");
      server.status();
      assertThat(server.err()).contains("no sound card", "system clock");
      assertThat(Sound.read(folder.resolve("live.wav"), 0).cut(0.5, 0.99).level())
          .isGreaterThan(-50);
    }
  }
}
