package cellophone.analyzers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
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
    int[][][] grids = Vectors.JSON.convertValue(vector.get("grids"), int[][][].class);
    double[][] expected = Vectors.JSON.convertValue(vector.get("histograms"), double[][].class);
    double[][] histograms =
        new Harness()
            .feedGrids("cells", vector.get("states").asInt(), grids)
            .into("histogram")
            .out()
            .values(grids.length);
    double[][] envelopes =
        new Harness()
            .feedValues("bins", expected)
            .into(
                "envelope",
                "hold: %s, smooth: %s".formatted(vector.get("hold"), vector.get("smooth")))
            .out()
            .values(grids.length);
    for (int t = 0; t < grids.length; t++) {
      assertThat(histograms[t]).containsExactly(expected[t], within(1e-12));
      assertThat(envelopes[t])
          .containsExactly(Vectors.numbers(vector.get("envelopes").get(t)), within(1e-12));
    }
  }

  @Test
  void countsTheRecentValuesOfItsInput() {
    double[][] bins =
        new Harness()
            .feedValues("source", new double[][] {{0.1}, {0.6}, {0.7}, {9}, {-3}})
            .into("histogram", "count: 4, memory: 4")
            .out()
            .values(5);
    assertThat(bins[1]).containsExactly(0.5, 0, 0.5, 0);
    assertThat(bins[4]).containsExactly(0.25, 0, 0.5, 0.25);
  }
}
