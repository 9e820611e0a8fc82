package cellophone.analyzers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Partials;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Series;
import cellophone.testing.Vectors;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PeaksTest {
  private static ModuleUnderTest peaks(String settings, double[]... frames) {
    return new Harness().feedValues("bins", frames).into("peaks", settings);
  }

  static List<JsonNode> vectors() {
    return Vectors.cases("histogram", "peaks");
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void matchesTheVectors(JsonNode vector) {
    double[] score = Vectors.numbers(vector.get("score"));
    String settings =
        "count: %s, spacing: %s, bins: %s..%s"
            .formatted(
                vector.get("count"), vector.get("spacing"), vector.get("low"), vector.get("high"));
    double[][] positions = peaks(settings, score, score, score).out("position").values(3);
    assertThat(positions[0]).containsExactly(Vectors.numbers(vector.get("bins")));
    assertThat(positions[2]).containsExactly(positions[0]);
  }

  @Test
  void aBinMustBeClearlyStrongerToReplaceAPeak() {
    double[][] frames = {{0, 1, 0.9, 0}, {0, 1, 1.1, 0}, {0, 1, 1.13, 0}};
    assertThat(peaks("count: 1, memory: 1", frames).out("position").values(3))
        .isDeepEqualTo(new double[][] {{1}, {1}, {2}});
  }

  @Test
  void canOrderByBin() {
    assertThat(peaks("count: 3, order: bin", new double[] {0, 1, 3, 0, 2}).out().values(1)[0])
        .containsExactly(1, 3, 2);
  }

  private static List<Double> strongestBins(String preset, int seed) {
    ModuleUnderTest peaks =
        new Harness()
            .seed(seed)
            .add("cells", "hodgepodge", "preset: " + preset)
            .into("histogram")
            .into("peaks", "count: 12");
    return Arrays.stream(peaks.out("position").values(101)[100]).boxed().toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"quasi-synchronic", "fast-infection"})
  void differentSeedsGiveMuchTheSamePeaks(String preset) {
    List<Double> first = strongestBins(preset, 1);
    assertThat(Series.shared(first, strongestBins(preset, 2))).isGreaterThanOrEqualTo(7);
    assertThat(Series.shared(first, strongestBins(preset, 3))).isGreaterThanOrEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void aTrackedPeakAndItsPartialSlideWithG(int seed) {
    ModuleUnderTest cells = new Harness().seed(seed).add("cells", "hodgepodge", "");
    ModuleUnderTest peaks =
        cells
            .into("histogram")
            .into("envelope", "smooth: 1")
            .into("peaks", "count: 1, bins: 202, track: on");
    ModuleUnderTest tones = peaks.into("partials", "position: peaks, fundamental: 202");
    for (int step = 1; step <= 25; step++) {
      cells.at((100 + 8 * step) * 480L).set("g", 200 + step);
    }
    double[][] positions = peaks.out("position").values(401);
    List<Partials> partials = tones.out().frames(Partials.class);
    assertThat(positions[50][0]).isEqualTo(202);
    assertThat(positions[400][0]).isEqualTo(227);
    assertThat(partials.get(400).frequencies()[0] / partials.get(50).frequencies()[0])
        .isCloseTo(227 / 202.0, within(1e-9));
  }
}
