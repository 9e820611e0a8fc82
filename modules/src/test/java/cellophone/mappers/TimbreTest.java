package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Partials;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Refusals;
import cellophone.testing.Series;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The mappers from a point to a timbre: {@code affine}, {@code morph} and {@code tristimulus}. */
class TimbreTest {
  @TempDir Path folder;

  private ModuleUnderTest point(double... values) {
    return new Harness().folder(folder).feedValues("point", values);
  }

  private static Partials first(ModuleUnderTest mapper) {
    return mapper.out().frames(Partials.class, 1).get(0);
  }

  private Partials morph(String settings, double... point) {
    return first(point(point).into("morph", settings));
  }

  private static String examples(List<?> inputs, List<?> outputs) {
    return "examples: "
        + IntStream.range(0, inputs.size())
            .mapToObj(i -> "{in: %s, out: %s}".formatted(inputs.get(i), outputs.get(i)))
            .toList();
  }

  @Test
  void affineMapsMatchTheVectors() {
    for (JsonNode each : Vectors.cases("affine")) {
      String fitted = examples(Vectors.list(each.get("inputs")), Vectors.list(each.get("outputs")));
      if (each.has("error")) {
        assertThat(Refusals.of(() -> point(0, 0).into("affine", fitted)))
            .contains("one line or plane");
        continue;
      }
      for (String settings :
          List.of(fitted, "matrix: %s, offset: %s".formatted(each.get("A"), each.get("B")))) {
        assertThat(
                point(Vectors.numbers(each.get("probe")))
                    .into("affine", settings)
                    .out()
                    .values(1)[0])
            .containsExactly(Vectors.numbers(each.get("result")), within(1e-9));
      }
    }
  }

  @Test
  void tooFewExamplesAreRefused() {
    String two = examples(List.of("[0, 0]", "[1, 0]"), List.of(1, 2));
    assertThat(Refusals.of(() -> point(0, 0).into("affine", two))).contains("at least 3 examples");
  }

  @Test
  void morphsMatchTheVectorsAndThePaper() {
    for (JsonNode each : Vectors.cases("morph")) {
      double[] point =
          each.get("u").isArray()
              ? Vectors.numbers(each.get("u"))
              : new double[] {each.get("u").asDouble()};
      Partials frame = morph("normalize: off", point);
      assertThat(frame.amplitudes())
          .containsExactly(Vectors.numbers(each.get("amplitudes")), within(1e-12));
      assertThat(frame.phases()[9]).isCloseTo(each.get("phase").asDouble(), within(1e-12));
      assertThat(Arrays.stream(morph("", point).amplitudes()).map(a -> a * a).sum())
          .isCloseTo(1, within(1e-12));
    }
    assertThat(morph("normalize: off", 49 / 99.0).amplitudes()[1])
        .isCloseTo(-25 / 99.0, within(1e-12));
  }

  @Test
  void anAffineFitToTheCornersIsTheMorph() {
    double[][] corners = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    String fitted =
        examples(
            Stream.of(corners).map(Arrays::toString).toList(),
            Stream.of(corners)
                .map(corner -> Arrays.toString(morph("normalize: off", corner).amplitudes()))
                .toList());
    assertThat(point(0.3, 0.9, 0.5).into("affine", fitted).out().values(1)[0])
        .containsExactly(morph("normalize: off", 0.3, 0.9, 0.5).amplitudes(), within(1e-12));
  }

  @Test
  void cornersCanBeListsOfAmplitudes() {
    assertThat(
            morph(
                    "harmonics: 2, normalize: off, corners: [[0, 0], [1, 0], [0, 1], [3, 3]]",
                    0.5,
                    0.25)
                .amplitudes())
        .containsExactly(0.75, 0.5);
  }

  /** Writes one second as a 16-bit WAV file. */
  private void record(String name, int rate, ModuleUnderTest synth) throws IOException {
    float[] samples = synth.play(1).out().samples(0);
    ByteBuffer bytes = ByteBuffer.allocate(2 * samples.length);
    for (float sample : samples) {
      bytes.putShort((short) Math.round(sample * Short.MAX_VALUE));
    }
    AudioSystem.write(
        new AudioInputStream(
            new ByteArrayInputStream(bytes.array()),
            new AudioFormat(rate, 16, 1, true, true),
            samples.length),
        AudioFileFormat.Type.WAVE,
        folder.resolve(name).toFile());
  }

  @Test
  void aCornerCanComeFromARecordingThatHasAPitch() throws IOException {
    record(
        "note.wav",
        44_100,
        new Harness()
            .sampleRate(44_100)
            .feedValues("levels", new double[] {0.2, 0.4, 0, 0.1})
            .into("partials", "fundamental: 183.7")
            .into("additive"));
    assertThat(morph("harmonics: 5, normalize: off, corners: [sine, note.wav]", 1).amplitudes())
        .containsExactly(new double[] {0.5, 1, 0, 0.25, 0}, within(0.01));
    record("hiss.wav", 48_000, new Harness().add("noise", ""));
    assertThat(Refusals.of(() -> morph("corners: [sine, hiss.wav]", 1)))
        .contains("hiss.wav", "no clear pitch");
  }

  @Test
  void tristimuliMatchTheVectors() {
    for (JsonNode each : Vectors.cases("tristimulus")) {
      double[] amplitudes =
          first(
                  point(each.get("u").asDouble(), each.get("v").asDouble())
                      .into("tristimulus", "harmonics: " + each.get("partials")))
              .amplitudes();
      assertThat(amplitudes)
          .containsExactly(Vectors.numbers(each.get("amplitudes")), within(1e-12));
      assertThat(
              new double[] {
                amplitudes[0],
                Series.sum(amplitudes, 1, 3),
                Series.sum(amplitudes, 4, amplitudes.length - 1)
              })
          .containsExactly(Vectors.numbers(each.get("t")), within(1e-12));
    }
  }
}
