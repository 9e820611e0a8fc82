package cellophone.automata;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Grid;
import cellophone.harness.Harness;
import cellophone.testing.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HodgePodgeTest {
  @Property(tries = 40, seed = "1")
  void followsThePublishedRule(@ForAll Random random) {
    int states = new int[] {3, 5, 256, 257, 1000, 4096}[random.nextInt(6)];
    int k1 = 1 + random.nextInt(8);
    int k2 = 1 + random.nextInt(8);
    int g = 1 + random.nextInt(states - 1);
    boolean moore = random.nextBoolean();
    boolean wrap = random.nextBoolean();
    int width = 3 + random.nextInt(300);
    String settings =
        "revive: off, rate: 10, states: %d, k1: %d, k2: %d, g: %d, width: %d, height: %d, neighbourhood: %s, edges: %s"
            .formatted(
                states,
                k1,
                k2,
                g,
                width,
                random.nextBoolean() ? 3 + 20_000 / width : 3,
                moore ? "moore" : "von_neumann",
                wrap ? "wrap" : "dead");
    int[][][] grids = new Harness().add("cells", "hodgepodge", settings).out().cells(5);
    for (int t = 1; t < grids.length; t++) {
      int[][] before = grids[t - 1];
      int[][] expected = new int[before.length][width];
      int top = states - 1;
      for (int y = 0; y < before.length; y++) {
        for (int x = 0; x < width; x++) {
          int[] around = Grids.neighbours(before, x, y, moore, wrap);
          int infected = (int) Arrays.stream(around).filter(s -> s > 0 && s < top).count();
          int ill = (int) Arrays.stream(around).filter(s -> s == top).count();
          int own = before[y][x];
          int next =
              own == 0
                  ? infected / k1 + ill / k2
                  : (own + Arrays.stream(around).sum()) / (infected + 1) + g;
          expected[y][x] = own == top ? 0 : Math.min(top, next);
        }
      }
      assertThat(Arrays.deepEquals(grids[t], expected)).isTrue();
    }
  }

  private static double[][] histograms(String settings, int seed) {
    return new Harness()
        .seed(seed)
        .add("cells", "hodgepodge", "revive: off, rate: 1000, " + settings)
        .into("histogram")
        .out()
        .values(601);
  }

  private static double mass(double[] bins) {
    return Series.sum(bins, 9, 998);
  }

  private static double[] ill(double[][] histograms, int first) {
    return Series.over(histograms, first, 600, bins -> bins[999]);
  }

  private static List<Integer> favourites(double[][] histograms, int first, int last) {
    double[] means = Series.means(histograms, first, last);
    return IntStream.rangeClosed(9, 998)
        .boxed()
        .sorted(Comparator.comparingDouble(bin -> -means[bin]))
        .limit(16)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void quasiSynchronicPulsesAndSustainsTheSameBinsFromEverySeed(int seed) {
    double[][] run = histograms("preset: quasi-synchronic", seed);
    assertThat(Series.deviation(ill(run, 401))).isGreaterThan(0.12);
    assertThat(Series.autocorrelation(ill(run, 101), 8)).isGreaterThan(0.95);
    assertThat(Series.mean(Series.over(run, 401, 600, HodgePodgeTest::mass))).isGreaterThan(0.35);
    List<Integer> bins = favourites(run, 101, 600);
    assertThat(bins).startsWith(202);
    assertThat(Series.shared(bins, favourites(histograms("g: 200", seed + 10), 101, 600)))
        .isGreaterThanOrEqualTo(13);
    assertThat(Series.shared(bins, favourites(histograms("g: 220", seed), 101, 600)))
        .isLessThanOrEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void fastInfectionDecaysLikeAStruckNote(int seed) {
    double[][] run = histograms("preset: fast_infection", seed);
    assertThat(Series.mean(Series.over(run, 6, 30, HodgePodgeTest::mass))).isGreaterThan(0.12);
    assertThat(IntStream.rangeClosed(0, 600).filter(t -> mass(run[t]) > 0).max().orElseThrow())
        .isBetween(120, 550);
    List<Integer> bins = favourites(run, 6, 100);
    assertThat(bins).startsWith(702);
    assertThat(
            Series.shared(
                bins, favourites(histograms("preset: fast_infection", seed + 10), 6, 100)))
        .isGreaterThanOrEqualTo(11);
    assertThat(
            Series.shared(
                bins, favourites(histograms("preset: fast_infection, g: 770", seed), 6, 100)))
        .isLessThanOrEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aGrowingZoneTurnsAnAttackIntoASustain(int seed) {
    Harness harness = new Harness().seed(seed);
    harness.add("zones", "growth", "revive: off");
    double[][] levels =
        harness
            .add("cells", "hodgepodge", "zones: zones")
            .into("histogram")
            .into("envelope")
            .out()
            .values(401);
    int[] attack = {232, 334, 309, 347, 360, 318, 270, 331};
    int[] sustain = {202, 291, 302, 313, 269, 277, 288, 235};
    double[] early = Series.means(levels, 21, 50);
    double[] late = Series.means(levels, 201, 400);
    assertThat(pick(early, attack).sum() / pick(late, attack).sum()).isGreaterThan(8);
    assertThat(pick(late, sustain).sum() / pick(early, sustain).sum()).isGreaterThan(2);
    int[] all = IntStream.concat(Arrays.stream(attack), Arrays.stream(sustain)).toArray();
    ToDoubleFunction<double[]> richness =
        means -> Math.pow(pick(means, all).sum(), 2) / pick(means, all).map(e -> e * e).sum();
    assertThat(richness.applyAsDouble(Series.means(levels, 51, 70)) / richness.applyAsDouble(late))
        .isGreaterThan(1.4);
  }

  private static DoubleStream pick(double[] values, int[] bins) {
    return Arrays.stream(bins).mapToDouble(bin -> values[bin]);
  }

  @Test
  void resettingTheZonesResetsTheCells() {
    Harness harness = new Harness();
    harness.add("zones", "growth", "revive: off").at(5000).fire("reset");
    List<Grid> grids =
        harness.add("cells", "hodgepodge", "zones: zones").play(0.2).out().frames(Grid.class);
    assertThat(grids.stream().filter(grid -> grid.generation() == 0).map(Grid::time))
        .containsExactly(0L, 5000L);
  }

  @Test
  void spiralsSustainWithoutPulsingAndShareBinsOnAverage() {
    List<List<Integer>> bins = new ArrayList<>();
    for (int seed = 1; seed <= 8; seed++) {
      double[][] run = histograms("preset: spiral", seed);
      assertThat(Series.deviation(ill(run, 401))).isLessThan(0.06);
      assertThat(Series.mean(Series.over(run, 401, 600, HodgePodgeTest::mass))).isGreaterThan(0.35);
      bins.add(favourites(run, 301, 600));
    }
    assertThat(
            IntStream.range(0, 64)
                .filter(pair -> pair / 8 < pair % 8)
                .mapToLong(pair -> Series.shared(bins.get(pair / 8), bins.get(pair % 8)))
                .average()
                .orElseThrow())
        .isGreaterThanOrEqualTo(5);
    assertThat(
            Series.shared(
                bins.get(0), favourites(histograms("preset: spiral, g: 275", 1), 301, 600)))
        .isLessThanOrEqualTo(7);
  }
}
