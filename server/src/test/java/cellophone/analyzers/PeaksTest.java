package cellophone.analyzers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Partials;
import cellophone.api.Values;
import cellophone.testing.Piece;
import cellophone.testing.Series;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PeaksTest {
  static List<JsonNode> vectors() {
    return Vectors.cases("histogram", "peaks");
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void matchesTheVectors(JsonNode vector) {
    double[][] positions =
        Piece.values(
            "modules: {bins: {type: sequence, frames: [%s]}, top: {type: peaks, in: bins, count: %s, spacing: %s, bins: %s..%s}}"
                .formatted(
                    vector.get("score"),
                    vector.get("count"),
                    vector.get("spacing"),
                    vector.get("low"),
                    vector.get("high")),
            "top.position",
            3);
    assertThat(positions[0]).containsExactly(Vectors.numbers(vector.get("bins")));
    assertThat(positions[2]).containsExactly(positions[0]);
  }

  @Test
  void aBinMustBeClearlyStrongerToTakeAPlace() {
    double[][] positions =
        Piece.values(
            """
        modules:
          bins: {type: sequence, frames: [[0, 1, 0.9, 0], [0, 1, 1.1, 0], [0, 1, 1.13, 0]]}
          top: {type: peaks, in: bins, count: 1, memory: 1}
        """,
            "top.position",
            3);
    assertThat(positions).isDeepEqualTo(new double[][] {{1}, {1}, {2}});
  }

  @Test
  void canOrderByBin() {
    assertThat(
            Piece.values(
                "modules: {bins: {type: sequence, frames: [[0, 1, 3, 0, 2]]}, top: {type: peaks, in: bins, count: 3, order: bin}}",
                "top",
                1)[0])
        .containsExactly(1, 3, 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"quasi-synchronic", "fast-infection"})
  void differentSeedsGiveMuchTheSamePeaks(String preset) {
    List<List<Double>> runs =
        IntStream.of(1, 2, 3)
            .mapToObj(
                seed ->
                    Piece.values(
                        """
        seed: %d
        modules:
          cells: {type: hodgepodge, preset: %s}
          bins: {type: histogram, in: cells}
          top: {type: peaks, in: bins, count: 12}
        """
                            .formatted(seed, preset),
                        "top.position",
                        101)[100])
            .map(bins -> Arrays.stream(bins).boxed().toList())
            .toList();
    assertThat(Series.shared(runs.get(0), runs.get(1))).isGreaterThanOrEqualTo(7);
    assertThat(Series.shared(runs.get(0), runs.get(2))).isGreaterThanOrEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void aTrackedPeakSlidesWithGAndTakesItsPartialAlong(int seed) {
    try (Piece piece =
        Piece.of(
            """
        seed: %d
        modules:
          cells: {type: hodgepodge}
          bins: {type: histogram, in: cells}
          held: {type: envelope, in: bins, smooth: 1}
          top: {type: peaks, in: held, count: 1, bins: 202, track: on}
          tones: {type: partials, in: top, position: top, fundamental: 202}
        """
                .formatted(seed))) {
      List<Values> positions = piece.watch("top.position", Values.class);
      List<Partials> partials = piece.watch("tones", Partials.class);
      for (int step = 1; step <= 25; step++) {
        piece.at((100 + 8 * step) * 480L, "/cells/g", 200 + step);
      }
      piece.play(4.1);
      assertThat(positions.get(50).get(0)).isEqualTo(202);
      assertThat(positions.get(400).get(0)).isEqualTo(227);
      assertThat(partials.get(400).frequencies()[0] / partials.get(50).frequencies()[0])
          .isCloseTo(227 / 202.0, within(1e-9));
    }
  }
}
