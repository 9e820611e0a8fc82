package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Notes;
import cellophone.api.Partials;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.harness.Note;
import cellophone.testing.Refusals;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RangeAndScaleTest {
  @TempDir Path folder;

  private ModuleUnderTest point(double... values) {
    return new Harness().folder(folder).feedValues("point", values);
  }

  @Test
  void rangesMatchTheVectors() {
    for (JsonNode each : Vectors.cases("scale", "range")) {
      ModuleUnderTest range =
          point(each.get("x").asDouble())
              .into("range", "input: %s, output: %s".formatted(each.get("from"), each.get("to")));
      assertThat(range.out().values(1)[0][0]).isCloseTo(each.get("y").asDouble(), within(1e-12));
    }
  }

  @Test
  void aRangeCanBeLogarithmicOrUnclamped() {
    assertThat(point(2, 0.5).into("range", "output: [1, 100], curve: log").out().values(1)[0])
        .containsExactly(new double[] {100, 10}, within(1e-12));
    assertThat(point(2).into("range", "output: [1, 3], clamp: off").out().values(1)[0])
        .containsExactly(5);
  }

  @Test
  void scalesMatchTheVectors() {
    for (JsonNode each : Vectors.cases("scale", "scale")) {
      String settings =
          "scale: %s, tonic: %s, low: %s, high: %s"
              .formatted(each.get("degrees"), each.get("tonic"), each.get("low"), each.get("high"));
      ModuleUnderTest scale = point(each.get("u").asDouble()).into("scale", settings);
      assertThat(scale.out().frames(Notes.class, 1).get(0).pitch(0))
          .isEqualTo(each.get("note").asDouble());
    }
  }

  @Test
  void anEmptyRangeOrScaleIsRefused() {
    assertThat(Refusals.of(() -> point(0).into("range", "input: [1, 1]"))).contains("must differ");
    assertThat(Refusals.of(() -> point(0).into("scale", "low: 49, high: 49")))
        .contains("no note of the scale");
  }

  @Test
  void aScaleHoldsANoteUntilItChangesAndCanBeAScalaFile() throws IOException {
    Files.writeString(folder.resolve("just.scl"), "Just\n3\n5/4\n3/2\n2/1\n");
    List<Note> notes =
        new Harness()
            .folder(folder)
            .feedValues("points", new double[][] {{0}, {0.1}, {0.3}, {0.99}, {0}})
            .into("scale", "scale: just.scl, low: 60, high: 72")
            .play(0.045)
            .out()
            .notes();
    assertThat(notes).extracting(Note::on).startsWith(0L, 960L, 1440L);
    assertThat(notes.stream().limit(3).mapToDouble(Note::pitch).toArray())
        .containsExactly(new double[] {60, 63.8631, 72}, within(1e-4));
    ModuleUnderTest tones =
        point(1, 1, 1, 1, 1).into("partials", "fundamental: 100, tuning: just.scl");
    assertThat(tones.out().frames(Partials.class, 1).get(0).frequencies())
        .containsExactly(new double[] {100, 125, 150, 200, 250}, within(1e-9));
  }
}
