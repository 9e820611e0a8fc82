package cellophone.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.toCollection;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.formats.sound.SoundFile;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.Ffmpeg;
import cellophone.testing.LivePiece;
import cellophone.testing.Program;
import cellophone.testing.Samples;
import cellophone.testing.Sound;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sound files through the commands: live, in a small heap, and in a piece that ships. */
class PlayerIT {
  private static final Path RECORDINGS = Path.of("/usr/share/sonic-pi/samples");

  @TempDir Path folder;

  @Test
  void aLongFileStreamsAndLoopsTheSameLiveAsOffline() throws Exception {
    new Ffmpeg(folder).writeSweeps(48_000, 8, 7.5, "a.flac");
    Path patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            "modules: {tape: {type: player, file: a.flac, speed: 4, gain: -12}, out: {type: output, in: tape}}");
    Cli.succeed("render", patch, "--duration", 4, "--out", folder.resolve("render.wav"));
    LivePiece.soon()
        .untilAsserted(
            () -> {
              Cli.succeed(
                  "run",
                  patch,
                  "--duration",
                  4,
                  "--audio",
                  "none",
                  "--osc-port",
                  0,
                  "--record",
                  folder.resolve("live.wav"));
              assertThat(folder.resolve("live.wav"))
                  .hasSameBinaryContentAs(folder.resolve("render.wav"));
            });
  }

  @Test
  void anHourPlaysInASmallHeap() throws Exception {
    new Ffmpeg(folder).writeSweeps(48_000, 2, 1, "a.wav");
    try (RandomAccessFile file = new RandomAccessFile(folder.resolve("a.wav").toFile(), "rw")) {
      byte[] second = Files.readAllBytes(folder.resolve("a.wav"));
      int data = new String(second, ISO_8859_1).indexOf("data");
      file.seek(data + 4);
      file.writeInt(Integer.reverseBytes(3600 * 192_000));
      file.seek(data + 8 + 3599 * 192_000L);
      file.write(second, data + 8, 192_000);
    }
    Files.writeString(
        folder.resolve("p.yaml"),
        "modules: {tape: {type: player, file: a.wav, loop: off}, meter: {type: level, in: tape, rate: 1, attack: 0, release: 0}}");
    try (Program render =
        new Program(
            folder,
            Map.of("CELLOPHONE_OPTS", "-Xms64m -Xmx64m"),
            Program.CELLOPHONE,
            "render",
            "p.yaml",
            "--duration",
            3600.5,
            "--threads",
            1,
            "--dump",
            "meter.raw=level.csv")) {
      assertThat(render.status()).as(render.err()).isZero();
    }
    assertThat(Files.readAllLines(folder.resolve("level.csv")).subList(3598, 3600))
        .satisfiesExactly(
            line -> assertThat(line).isEqualTo("0"), line -> assertThat(line).startsWith("0.28"));
  }

  @Test
  void alloyBlendsTwoRealRecordings() throws Exception {
    Path one = Samples.installed(RECORDINGS, "sonic-pi-samples").resolve("loop_amen_full.flac");
    Path two = RECORDINGS.resolve("guit_harmonics.flac");
    assertThat(SoundFile.read(one).channels()).isNotEqualTo(SoundFile.read(two).channels());
    List<Sound> sounds = new ArrayList<>();
    for (List<String> more :
        List.of(
            List.<String>of(),
            List.of("--set=/cells/rule=0", "--set=/cells/start=blank"),
            List.of("--set=/out/in=one"))) {
      Cli.succeed(
          Stream.concat(
                  more.stream(),
                  Stream.of(
                      "--duration=8",
                      "--bits=32",
                      "--out=" + folder.resolve("out.wav"),
                      "--set=/one/file=" + one,
                      "--set=/two/file=" + two,
                      "--set=/out/gain=-6"))
              .collect(
                  toCollection(
                      () ->
                          new ArrayList<>(
                              List.of("render", Configs.FOLDER.resolve("blend.yaml").toString()))))
              .toArray());
      sounds.add(Sound.read(folder.resolve("out.wav"), 1));
    }
    assertThat(sounds.get(0).errorAgainst(sounds.get(2))).isBetween(-20.0, 6.0);
    assertThat(sounds.get(1).errorAgainst(sounds.get(2))).isLessThan(-90);
  }
}
