package cellophone.builtin;

import static cellophone.testing.WavBytes.data;
import static cellophone.testing.WavBytes.format;
import static cellophone.testing.WavBytes.wav;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Cli;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FoldDownTest {
  @TempDir Path folder;

  /** Only one channel sounds, with 1 kHz at half of full scale. */
  private void write(int channels, int mask, int sounding) throws Exception {
    String samples =
        data(
            24_000,
            channels,
            (i, c) -> c == sounding ? (int) (16_384 * Math.sin(Math.PI * i / 24)) : 0);
    Files.writeString(folder.resolve("a.wav"), wav(format(channels, mask), samples), ISO_8859_1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "5.1 left|6|3F|0||1 0",
        "5.1 centre|6|3F|2||.707 .707",
        "5.1 LFE|6|3F|3||.5 .5",
        "5.1 side right|6|60F|5||0 .707",
        "5.0 back left|5|37|3||.707 0",
        "6.1 back centre|7|70F|4||.5 .5",
        "5.1 centre on four|6|3F|2||.707 .707 0 0",
        "5.1 side left on four|6|60F|4||0 0 1 0",
        "7.1 side right on 5.1|8|63F|7||0 0 0 0 0 1",
        "7.1.4 top front right|12|2D63F|9||0 .707",
        "5.1 centre on a chosen pair|6|3F|2|, channels: [3, 4]|0 0 .707 .707",
        "5.1 centre, routed by the patch|6|3F|2|, channels: [1, 2, 1, 2, 1, 2]|1 0",
        "5.1 centre on six|6|3F|2||0 0 1 0 0 0",
        "5.1 centre on one|6|3F|2||1",
        "quad back right|4|33|3||0 1",
        "six channels without a layout|6|0|2||1 0"
      })
  void eachChannelGoesWhereItBelongs(
      String what, int channels, String mask, int sounding, String settings, String gains)
      throws Exception {
    write(channels, Integer.parseInt(mask, 16), sounding);
    double[] expected = Stream.of(gains.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
    try (Harness harness = new Harness().folder(folder).channels(expected.length)) {
      harness.add("p", "player", "file: a.wav");
      ModuleUnderTest out =
          harness.add("output", "in: p" + (settings == null ? "" : settings)).play(0.01);
      assertThat(
              IntStream.range(0, expected.length)
                  .mapToDouble(c -> 2 * Sound.of(out, c).peak())
                  .toArray())
          .as(what)
          .containsExactly(expected, within(0.001));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"filter, in: p, cutoff: 9000", "mix, in: [hum, p]", "reverb, in: p, mix: 0"})
  void theLayoutPassesThroughEffects(String effect) throws Exception {
    write(6, 0x3F, 2);
    Path patch =
        Files.writeString(
            folder.resolve("p.yaml"),
            """
            modules:
              p: {type: player, file: a.wav}
              hum: {type: noise, channels: 6, gain: -96}
              effect: {type: %s}
              out: {type: output, in: [hum, effect]}
            """
                .formatted(effect));
    Path out = folder.resolve("out.wav");
    Cli.succeed("render", patch, "--duration", 0.3, "--out", out);
    assertThat(Sound.read(out, 0).samples).isEqualTo(Sound.read(out, 1).samples);
    assertThat(Sound.read(out, 1).peak()).isGreaterThan(0.1);
  }
}
