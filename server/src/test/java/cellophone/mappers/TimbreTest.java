package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Notes;
import cellophone.api.Partials;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Played;
import cellophone.testing.Series;
import cellophone.testing.Sound;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TimbreTest {
  @TempDir Path folder;

  private static String patch(Object point, String keys) {
    return "modules: {point: {type: sequence, frames: [%s]}, map: {in: point, type: %s}}"
        .formatted(point, keys);
  }

  private Partials partials(Object point, String keys) {
    return Piece.frames(Piece.patch(patch(point, keys), folder), "map", Partials.class, 1).get(0);
  }

  private static String examples(List<?> inputs, List<?> outputs) {
    return "affine, examples: "
        + IntStream.range(0, inputs.size())
            .mapToObj(i -> "{in: %s, out: %s}".formatted(inputs.get(i), outputs.get(i)))
            .toList();
  }

  @Test
  void rangesAndScalesMatchTheVectors() {
    for (JsonNode each : Vectors.cases("scale", "range")) {
      assertThat(
              Piece.values(
                  patch(
                      each.get("x"),
                      "range, input: %s, output: %s".formatted(each.get("from"), each.get("to"))),
                  "map",
                  1)[0][0])
          .isCloseTo(each.get("y").asDouble(), within(1e-12));
    }
    for (JsonNode each : Vectors.cases("scale", "scale")) {
      String keys =
          "scale, scale: %s, tonic: %s, low: %s, high: %s"
              .formatted(each.get("degrees"), each.get("tonic"), each.get("low"), each.get("high"));
      assertThat(Piece.frames(patch(each.get("u"), keys), "map", Notes.class, 1).get(0).pitch(0))
          .isEqualTo(each.get("note").asDouble());
    }
    assertThat(Piece.values(patch("[2, 0.5]", "range, output: [1, 100], curve: log"), "map", 1)[0])
        .containsExactly(new double[] {100, 10}, within(1e-12));
    assertThat(Piece.values(patch(2, "range, output: [1, 3], clamp: off"), "map", 1)[0])
        .containsExactly(5);
    assertThat(Piece.refusal(patch(0, "range, input: [1, 1]"))).contains("must differ");
    assertThat(Piece.refusal(patch(0, "scale, low: 49, high: 49")))
        .contains("no note of the scale");
  }

  @Test
  void aScaleHoldsANoteUntilItChangesAndCanBeAScalaFile() throws IOException {
    Files.writeString(folder.resolve("just.scl"), "Just\n3\n5/4\n3/2\n2/1\n");
    List<Played> notes =
        Played.notes(
            Piece.patch(
                patch("0, 0.1, 0.3, 0.99", "scale, scale: just.scl, low: 60, high: 72"), folder),
            "map",
            0.045);
    assertThat(notes).extracting(Played::on).startsWith(0L, 960L, 1440L);
    assertThat(notes.stream().limit(3).mapToDouble(Played::pitch).toArray())
        .containsExactly(new double[] {60, 63.8631, 72}, within(1e-4));
    assertThat(
            partials("[1, 1, 1, 1, 1]", "partials, fundamental: 100, tuning: just.scl")
                .frequencies())
        .containsExactly(new double[] {100, 125, 150, 200, 250}, within(1e-9));
  }

  @Test
  void affineMapsMatchTheVectors() {
    for (JsonNode each : Vectors.cases("affine")) {
      String fitted = examples(Vectors.list(each.get("inputs")), Vectors.list(each.get("outputs")));
      if (each.has("error")) {
        assertThat(Piece.refusal(patch("[0, 0]", fitted))).contains("one line or plane");
        continue;
      }
      for (String keys :
          List.of(
              fitted, "affine, matrix: %s, offset: %s".formatted(each.get("A"), each.get("B")))) {
        assertThat(Piece.values(patch(each.get("probe"), keys), "map", 1)[0])
            .containsExactly(Vectors.numbers(each.get("result")), within(1e-9));
      }
    }
    assertThat(Piece.refusal(patch("[0, 0]", examples(List.of("[0, 0]", "[1, 0]"), List.of(1, 2)))))
        .contains("at least 3 examples");
  }

  @Test
  void morphsMatchTheVectorsAndThePaper() {
    for (JsonNode each : Vectors.cases("morph")) {
      Partials frame = partials(each.get("u"), "morph, normalize: off");
      assertThat(frame.amplitudes())
          .containsExactly(Vectors.numbers(each.get("amplitudes")), within(1e-12));
      assertThat(frame.phases()[9]).isCloseTo(each.get("phase").asDouble(), within(1e-12));
      assertThat(Arrays.stream(partials(each.get("u"), "morph").amplitudes()).map(a -> a * a).sum())
          .isCloseTo(1, within(1e-12));
    }
    assertThat(partials("49/99", "morph, normalize: off").amplitudes()[1])
        .isCloseTo(-25 / 99.0, within(1e-12));
  }

  @Test
  void anAffineFitToTheCornersIsTheMorph() {
    List<String> corners = List.of("[0, 0, 0]", "[1, 0, 0]", "[0, 1, 0]", "[0, 0, 1]");
    String fitted =
        examples(
            corners,
            corners.stream()
                .map(
                    corner ->
                        Arrays.toString(partials(corner, "morph, normalize: off").amplitudes()))
                .toList());
    assertThat(Piece.values(patch("[0.3, 0.9, 0.5]", fitted), "map", 1)[0])
        .containsExactly(
            partials("[0.3, 0.9, 0.5]", "morph, normalize: off").amplitudes(), within(1e-12));
  }

  @Test
  void cornersCanBeOnesOwnOrComeFromARecording() throws IOException {
    assertThat(
            partials(
                    "[0.5, 0.25]",
                    "morph, harmonics: 2, normalize: off, corners: [[0, 0], [1, 0], [0, 1], [3, 3]]")
                .amplitudes())
        .containsExactly(0.75, 0.5);
    Path source =
        Files.writeString(
            folder.resolve("note.yaml"),
            patch("[0.2, 0.4, 0, 0.1]", "partials, fundamental: 183.7")
                .replace(
                    "}}", "}, voice: {type: additive, in: map}, out: {type: output, in: voice}}"));
    Cli.succeed(
        "render",
        source,
        "--duration",
        1,
        "--out",
        folder.resolve("note.wav"),
        "--set",
        "/audio/rate=44100");
    assertThat(
            partials(1, "morph, harmonics: 5, normalize: off, corners: [sine, note.wav]")
                .amplitudes())
        .containsExactly(new double[] {0.5, 1, 0, 0.25, 0}, within(0.01));
    Cli.succeed(
        "render",
        Files.writeString(source, "modules: {a: {type: noise}, out: {type: output, in: a}}"),
        "--duration",
        1,
        "--out",
        folder.resolve("hiss.wav"));
    assertThat(Piece.refusal(patch(1, "morph, corners: [sine, hiss.wav]"), folder))
        .contains("hiss.wav", "no clear pitch");
  }

  @Test
  void tristimuliMatchTheVectors() {
    for (JsonNode each : Vectors.cases("tristimulus")) {
      double[] amplitudes =
          partials(
                  List.of(each.get("u"), each.get("v")),
                  "tristimulus, harmonics: " + each.get("partials"))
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

  @Test
  void eachNoteRestartsItsSystemAndItsUpperPartialsEnterLater() {
    try (Piece piece =
        Piece.of(
            """
        modules:
          keys:
            type: voices
            release: 10ms
            modules:
              chaos: {type: logistic, r: 3.9}
              tones: {type: morph, in: chaos, stagger: 0.5, fundamental: {from: note.frequency}}
              voice: {type: additive, in: tones}
          out: {type: output, in: keys}
        """)) {
      Sound sound =
          piece
              .at(0, "/keys/note", 57, 127, 1)
              .at(96_000, "/keys/note", 57, 127, 1)
              .play(3)
              .sound();
      assertThat(sound.cut(2, 3).errorAgainst(sound.cut(0, 1))).isLessThan(-90);
      assertThat(sound.cut(0, 0.3).amplitude(9 * 220)).isLessThan(1e-4);
      assertThat(sound.cut(0.6, 0.9).amplitude(9 * 220)).isGreaterThan(0.01);
    }
  }
}
