package cellophone.automata;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Values;
import cellophone.harness.CapturedOutput;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Series;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VoterTest {
  /** The histograms up to the first in which one colour has won. */
  private static double[][] run(String preset, int seed) {
    Harness harness = new Harness().seed(seed);
    CapturedOutput bins =
        harness
            .add("cells", "voter", "rate: 1000, revive: off, preset: " + preset)
            .into("histogram")
            .out();
    Predicate<Values> undecided =
        frame -> Arrays.stream(frame.array()).allMatch(share -> share < 1);
    harness.playUntil(() -> !undecided.test(bins.newest(Values.class)));
    double[][] run =
        bins.values((int) bins.frames(Values.class).stream().filter(undecided).count() + 1);
    for (int t = 1; t < run.length; t++) {
      double[] before = run[t - 1];
      double[] now = run[t];
      assertThat(Arrays.stream(now).sum()).isCloseTo(1, within(1e-12));
      assertThat(IntStream.range(0, now.length).noneMatch(c -> before[c] == 0 && now[c] > 0))
          .isTrue();
      assertThat(preset.equals("plain") || now[0] >= before[0]).isTrue();
    }
    return run;
  }

  private static ModuleUnderTest voter(String settings) {
    return new Harness().add("cells", "voter", settings);
  }

  /** For colours 1 and up, the generations in which each is present. */
  private static double[] lives(double[][] run) {
    return IntStream.range(1, 20)
        .mapToDouble(c -> Stream.of(run).filter(bins -> bins[c] > 0).count())
        .toArray();
  }

  @Test
  void thePlainModelComesToAConsensusThatAnyColourMayWin() {
    Set<String> winners = new HashSet<>();
    for (int seed = 1; seed <= 100; seed++) {
      double[][] run = run("plain", seed);
      assertThat(run.length).isLessThan(5000);
      winners.add(Arrays.toString(run[run.length - 1]));
    }
    assertThat(winners).hasSizeGreaterThanOrEqualTo(10);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void underARampTheUpperPartialsDieFirst(int seed) {
    double[][] run = run("ramp", seed);
    double[] lives = lives(run);
    double[] ranks =
        Arrays.stream(lives)
            .map(life -> Arrays.stream(lives).map(other -> Math.signum(life - other)).sum())
            .toArray();
    assertThat(run.length).isBetween(90, 600);
    assertThat(Series.correlation(IntStream.range(1, 20).asDoubleStream().toArray(), ranks))
        .isLessThan(-0.8);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void bandsMoveEnergyDownDarkenAndDie(int seed) {
    double[][] run = run("bands", seed);
    double[] lives = lives(run);
    assertThat(run.length).isBetween(60, 180);
    assertThat(Series.sum(lives, 0, 5)).isGreaterThan(1.15 * Series.sum(lives, 6, 11));
    assertThat(Series.sum(lives, 6, 11) / 6).isGreaterThan(1.8 * Series.sum(lives, 12, 18) / 7);
    assertThat(Stream.of(run).mapToDouble(bins -> Series.sum(bins, 1, 6)).max().orElseThrow())
        .isGreaterThan(1.3 * Series.sum(run[0], 1, 6));
    IntToDoubleFunction colour =
        t -> IntStream.range(1, 20).mapToDouble(c -> c * run[t][c]).sum() / (1 - run[t][0]);
    assertThat(colour.applyAsDouble(10)).isLessThan(colour.applyAsDouble(0));
    assertThat(colour.applyAsDouble(30)).isLessThan(colour.applyAsDouble(10)).isLessThan(5.2);
    assertThat(
            IntStream.range(0, run.length)
                .filter(t -> 1 - run[t][0] < 0.1 * (1 - run[0][0]))
                .findFirst()
                .orElseThrow())
        .isBetween(30, 55);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 300})
  void aCellKeepsItsColourByItsOwnChanceOrCopiesAnyNeighbourAlike(int side) {
    List<Grid> grids =
        voter(
                "states: 256, jitter: 0, keep: %s, width: %d, height: %d"
                    .formatted(
                        IntStream.range(0, 256).mapToObj(c -> c < 128 ? 0.6 : 0.2).toList(),
                        side,
                        side))
            .out()
            .frames(Grid.class, 2);
    int[][] before = CapturedOutput.cells(grids.get(0));
    double[][] choices = new double[2][5];
    for (int i = 0; i < side * side; i++) {
      int own = before[i / side][i % side];
      List<Integer> around =
          IntStream.concat(
                  IntStream.of(own),
                  Arrays.stream(Grids.neighbours(before, i % side, i / side, false, true)))
              .boxed()
              .toList();
      choices[own / 128][around.indexOf(grids.get(1).get(i % side, i / side))] += 2.0 / side / side;
    }
    assertThat(choices[0])
        .containsExactly(new double[] {0.6, 0.1, 0.1, 0.1, 0.1}, within(3.0 / side));
    assertThat(choices[1])
        .containsExactly(new double[] {0.2, 0.2, 0.2, 0.2, 0.2}, within(3.0 / side));
  }

  @Test
  void itIsReseededAtConsensusAndNotAtAChanceRepeat() {
    List<Grid> grids =
        voter("preset: plain, rate: 1000, keep: 0.9, width: 4, height: 4")
            .out()
            .frames(Grid.class, 3000);
    assertThat(
            IntStream.range(1, 3000)
                .filter(t -> grids.get(t).generation() == 0)
                .mapToObj(t -> grids.get(t - 1)))
        .isNotEmpty()
        .allMatch(last -> Arrays.stream(Grids.flat(last)).distinct().count() == 1);
  }

  @Test
  void settingsThatMakeAChessboardGetAWarning() {
    assertThat(voter("preset: plain, keep: 0").warnings())
        .singleElement()
        .asString()
        .contains("chessboard");
  }
}
