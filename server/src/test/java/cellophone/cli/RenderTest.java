package cellophone.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import cellophone.engine.Engine;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RenderTest {
  @TempDir Path folder;

  private Path render(String name, Object... flags) {
    Path out = folder.resolve(name);
    Cli.succeed(
        Stream.concat(
                Stream.of("render", Configs.FIRST, "--duration", "2s", "--out", out),
                Stream.of(flags))
            .toArray());
    return out;
  }

  @Test
  void givesTheSameBytesTwiceAndOnAnyThreads() {
    Path once = render("once.wav", "--threads", 1);
    assertThat(render("twice.wav", "--threads", 1)).hasSameBinaryContentAs(once);
    assertThat(render("two.wav", "--threads", 2)).hasSameBinaryContentAs(once);
    assertThatThrownBy(
            () -> assertThat(render("other.wav", "--seed", 8)).hasSameBinaryContentAs(once))
        .isInstanceOf(AssertionError.class);
  }

  /**
   * On several threads the file and the measures are made in batches of about a third of a second.
   */
  @ParameterizedTest
  @ValueSource(strings = {"1ms", "0.34s", "3.3s"})
  void theLastBatchIsWrittenAndMeasuredToo(String duration) {
    List<String> measures =
        Stream.of(1, 2)
            .map(
                threads ->
                    Cli.succeed(
                            "render",
                            Configs.FIRST,
                            "--duration",
                            duration,
                            "--threads",
                            threads,
                            "--out",
                            folder.resolve(threads + ".wav"))
                        .err())
            .map(report -> report.substring(report.indexOf("RMS")))
            .toList();
    assertThat(measures.get(1)).isEqualTo(measures.get(0));
    assertThat(folder.resolve("2.wav")).hasSameBinaryContentAs(folder.resolve("1.wav"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aFullDiskEndsItWithTheFilesName(int threads) throws IOException {
    assumeTrue(Files.exists(Path.of("/dev/full")), "needs /dev/full");
    Path full = Files.createSymbolicLink(folder.resolve("full.wav"), Path.of("/dev/full"));
    Cli result =
        Cli.run("render", Configs.FIRST, "--duration", "1h", "--threads", threads, "--out", full);
    assertThat(result.status()).isNotZero();
    assertThat(result.err()).contains("full.wav", "space").doesNotContain("Exception");
  }

  @Test
  void aLiveRecordingHasTheSamplesOfTheRender() {
    Path live = folder.resolve("live.wav");
    // With the whole piece inside the lookahead, no frame is late on the busiest machine.
    Cli result =
        Cli.succeed(
            "run",
            Configs.FIRST,
            "--audio",
            "none",
            "--osc-port",
            0,
            "--duration",
            "2s",
            "--record",
            live,
            "--set",
            "/audio/lookahead=3s");
    assertThat(result.out()).startsWith("ready ").hasLineCount(1);
    assertThat(live).hasSameBinaryContentAs(render("render.wav"));
  }

  @ParameterizedTest
  @CsvSource({"16, 2, -70", "24, 2, -115", "24, 5, -115", "32, 2, -300", "32, 5, -300"})
  void filesHoldTheSoundAtEveryDepth(int bits, int channels, double error) throws Exception {
    Sound read =
        Sound.read(render("out.wav", "--bits", bits, "--set", "/audio/channels=" + channels), 1);
    try (Piece piece = new Piece(Configs.read(Configs.FIRST), Engine.Options.offline(1))) {
      assertThat(read.samples).hasSize(96_000);
      assertThat(read.errorAgainst(piece.play(2).sound(1).cut(0, 2))).isLessThan(error);
    }
  }

  @Test
  void dumpsHoldEveryFrame() throws IOException {
    render(
        "out.wav",
        "--dump",
        "cells=" + folder.resolve("cells.jsonl"),
        "--dump",
        "cells=" + folder.resolve("png/%05d.png"),
        "--dump",
        "top.position=" + folder.resolve("top.csv"),
        "--dump",
        "tones=" + folder.resolve("tones.jsonl"));
    List<String> lines = Files.readAllLines(folder.resolve("cells.jsonl"));
    JsonNode last = Vectors.JSON.readTree(lines.get(47));
    assertThat(lines).hasSize(48);
    assertThat(
            Stream.of("time", "generation", "width", "height", "depth")
                .map(key -> last.get(key).asInt()))
        .containsExactly(94_000, 47, 100, 100, 1);
    BufferedImage image = ImageIO.read(folder.resolve("png/00047.png").toFile());
    assertThat(
            IntStream.range(0, 10_000)
                .mapToDouble(
                    i ->
                        Math.rint(
                            image.getRaster().getSample(i % 100, i / 100, 0) * 999.0 / 65_535))
                .toArray())
        .isEqualTo(Vectors.numbers(last.get("cells")));
    assertThat(Files.readAllLines(folder.resolve("top.csv")))
        .hasSize(48)
        .allMatch(row -> row.matches("\\d+(,\\d+){19}"));
    assertThat(
            Vectors.JSON
                .readTree(Files.readAllLines(folder.resolve("tones.jsonl")).get(9))
                .fieldNames())
        .toIterable()
        .containsExactly("time", "frequencies", "amplitudes", "phases");
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "jsonl"})
  void aDumpPlaysBackAsItWasMade(String format) throws IOException {
    Path dump = folder.resolve("soft." + format);
    Path direct = render("direct.wav", "--dump", "soft=" + dump);
    Path patch =
        Files.writeString(
            folder.resolve("again.yaml"),
            Files.readString(Configs.FIRST)
                .replaceFirst(
                    "soft: .*",
                    "soft: {type: sequence, rate: 24, file: " + dump.getFileName() + "}"));
    Cli.succeed("render", patch, "--duration", 2, "--out", folder.resolve("again.wav"));
    assertThat(folder.resolve("again.wav")).hasSameBinaryContentAs(direct);
  }

  @Test
  void thePictureShowsATonesPitch() throws IOException {
    Path patch =
        Files.writeString(
            folder.resolve("tone.yaml"),
            "modules: {a: {type: sequence, frames: [[1]]}, b: {type: partials, in: a, fundamental: 1000}, c: {type: additive, in: b}, d: {type: output, in: c}}");
    Cli.succeed("render", patch, "--duration", 2, "--picture", folder.resolve("tone.png"));
    BufferedImage image = ImageIO.read(folder.resolve("tone.png").toFile());
    int brightest =
        IntStream.range(20, 500)
            .boxed()
            .max(Comparator.comparingInt(y -> image.getRGB(500, y) & 0xFF00))
            .orElseThrow();
    assertThat(30 * Math.pow(800, (500 - brightest) / 480.0)).isCloseTo(1000, withinPercentage(3));
  }

  @Test
  void aWrongDumpIsRefusedBeforeAnyFileIsTouched() throws IOException {
    Path kept = Files.writeString(folder.resolve("kept.wav"), "kept");
    Cli result =
        Cli.run(
            "render",
            Configs.FIRST,
            "--duration",
            1,
            "--out",
            kept,
            "--dump",
            "cells=" + folder.resolve("x.csv"));
    assertThat(result.err()).contains("it gives grid", ".jsonl or .png");
    assertThat(kept).hasContent("kept");
  }
}
