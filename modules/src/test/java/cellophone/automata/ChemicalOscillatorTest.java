package cellophone.automata;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.harness.Harness;
import cellophone.testing.Series;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChemicalOscillatorTest {
  private static List<Grid> grids(int seed, String settings) {
    return new Harness()
        .seed(seed)
        .add("cells", "chemical-oscillator", "rate: 1000, " + settings)
        .out()
        .frames(Grid.class, 401);
  }

  private static List<int[]> run(int seed, String settings) {
    return grids(seed, settings).stream().map(Grids::flat).toList();
  }

  private static double order(int[] cells) {
    return Series.autocorrelation(Arrays.stream(cells).asDoubleStream().toArray(), 40);
  }

  private static double[] means(List<int[]> run, int first, int last) {
    return run.subList(first, last + 1).stream()
        .mapToDouble(cells -> Arrays.stream(cells).average().orElseThrow() / 63)
        .toArray();
  }

  @Test
  void noiseBecomesOrderThatKeepsOscillating() {
    assertThat(
            IntStream.rangeClosed(1, 10)
                .filter(
                    seed -> {
                      List<int[]> run = run(seed, "revive: off");
                      double[] means = means(run, 100, 399);
                      int lag =
                          IntStream.rangeClosed(15, 40)
                              .boxed()
                              .max(
                                  Comparator.comparingDouble(
                                      each -> Series.autocorrelation(means, each)))
                              .orElseThrow();
                      return Math.abs(order(run.get(0))) < 0.15
                          && run.subList(371, 401).stream()
                                  .mapToDouble(ChemicalOscillatorTest::order)
                                  .average()
                                  .orElseThrow()
                              > 0.7
                          && Series.deviation(means(run, 200, 399)) > 0.15
                          && Series.autocorrelation(means, lag) > 0.7
                          && lag >= 26
                          && lag <= 31;
                    }))
        .hasSizeGreaterThanOrEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theSettlePresetStopsOscillating(int seed) {
    List<int[]> run = run(seed, "preset: settle, revive: off");
    assertThat(Series.deviation(means(run, 0, 29))).isGreaterThan(0.1);
    assertThat(Series.deviation(means(run, 200, 399))).isLessThan(0.03);
  }

  @Test
  void aGridThatHasStoppedOscillatingIsRevived() {
    assertThat(grids(1, "r1: 2, r2: 2, k: 20").get(399).generation()).isLessThan(300);
    assertThat(grids(1, "").get(399).generation()).isEqualTo(399);
  }
}
