package cellophone.analyzers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.Piece;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HistogramTest {
  static List<JsonNode> envelopes() {
    return Vectors.cases("histogram", "envelope");
  }

  @ParameterizedTest
  @MethodSource("envelopes")
  void histogramsAndEnvelopesMatchTheVectors(JsonNode vector) {
    int frames = vector.get("grids").size();
    double[][] envelopes =
        Piece.values(
            "modules: {bins: {type: sequence, frames: %s}, smooth: {type: envelope, in: bins, hold: %s, smooth: %s}}"
                .formatted(vector.get("histograms"), vector.get("hold"), vector.get("smooth")),
            "smooth",
            frames);
    for (int t = 0; t < frames; t++) {
      double[][] bins =
          Piece.values(
              "modules: {cells: {type: hodgepodge, states: %s, start: %s}, bins: {type: histogram, in: cells}}"
                  .formatted(vector.get("states"), vector.get("grids").get(t)),
              "bins",
              1);
      assertThat(bins[0])
          .containsExactly(Vectors.numbers(vector.get("histograms").get(t)), within(1e-12));
      assertThat(envelopes[t])
          .containsExactly(Vectors.numbers(vector.get("envelopes").get(t)), within(1e-12));
    }
  }

  @Test
  void countsTheRecentValuesOfAStream() {
    double[][] bins =
        Piece.values(
            """
        modules:
          source: {type: sequence, frames: [[0.1], [0.6], [0.7], [9], [-3]]}
          bins: {type: histogram, in: source, count: 4, memory: 4}
        """,
            "bins",
            5);
    assertThat(bins[1]).containsExactly(0.5, 0, 0.5, 0);
    assertThat(bins[4]).containsExactly(0.25, 0, 0.5, 0.25);
  }
}
