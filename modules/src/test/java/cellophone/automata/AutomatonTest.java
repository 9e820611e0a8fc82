package cellophone.automata;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.harness.CapturedOutput;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Sound;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What all automata have in common. */
class AutomatonTest {
  private static ModuleUnderTest small(String settings) {
    return new Harness().add("cells", "hodgepodge", "width: 16, height: 12, " + settings);
  }

  private static List<Grid> grids(ModuleUnderTest cells) {
    return cells.out().frames(Grid.class);
  }

  private static int[][] newest(ModuleUnderTest cells) {
    return CapturedOutput.cells(cells.out().newest(Grid.class));
  }

  @ParameterizedTest
  @ValueSource(doubles = {7, 29.97, 441, 1000})
  void generationsDoNotDriftFromTheRate(double rate) {
    List<Grid> grids = small("rate: " + rate).out().frames(Grid.class, 200);
    for (int t = 0; t < grids.size(); t++) {
      assertThat(grids.get(t).time()).isEqualTo((long) Math.floor(t * 48_000.0 / rate));
    }
  }

  @Test
  void aChangeOfRateKeepsThePartOfTheBeatThatHasPassed() {
    assertThat(grids(small("rate: 1").at(24_000).set("rate", 10).play(0.7)))
        .extracting(Grid::time)
        .startsWith(0L, 26_400L, 31_200L);
  }

  @Test
  void atRateZeroItMovesOnlyOnStep() {
    List<Grid> grids =
        grids(
            small("rate: 0").at(10_001).fire("step").at(20_000).fire("step").fire("step").play(1));
    assertThat(grids).extracting(Grid::generation).containsExactly(0L, 1L, 2L, 3L);
    assertThat(grids.get(1).time()).isEqualTo(10_001);
  }

  @Test
  void aStoppedGridShowsPaintAtOnce() {
    ModuleUnderTest cells = small("start: blank, running: off");
    cells.act("paint", 3, 4, 9).act("paint", 15, 0, 5, 1).play(0.2);
    int[][] expected = new int[12][16];
    expected[4][3] = 9;
    expected[0][15] = expected[0][14] = expected[0][0] = expected[1][15] = expected[11][15] = 5;
    assertThat(newest(cells)).isDeepEqualTo(expected);
  }

  @Test
  void eachResetDrawsAnotherGrid() {
    List<Grid> grids = grids(small("rate: 0").fire("reset").play(0.1).fire("reset").play(0.1));
    assertThat(grids.stream().map(grid -> Arrays.deepToString(CapturedOutput.cells(grid))))
        .hasSize(3)
        .doesNotHaveDuplicates();
  }

  @Test
  void densityIsTheShareOfCellsThatAreNotZero() {
    double[][] bins =
        new Harness().add("cells", "hodgepodge", "density: 0.2").into("histogram").out().values(1);
    assertThat(bins[0][0]).isCloseTo(0.8, within(0.015));
  }

  @Test
  void aDeadGridIsRevivedUnlessThatIsOff() {
    ModuleUnderTest cells = small("start: [[0, 0, 0]], revive: off");
    assertThat(newest(cells.play(0.5))).isDeepEqualTo(new int[12][16]);
    assertThat(newest(cells.set("revive", "on").play(0.2))).isNotEqualTo(new int[12][16]);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "[[1, 1], [1, 1]] | 32 | 3",
        "[[1, 1, 1]] | 32 | 6",
        "[[0, 1, 0], [0, 0, 1], [1, 1, 1]] | 32 | 131",
        "[[0, 1, 0], [0, 0, 1], [1, 1, 1]] | 200 | 1900",
        "[[0, 0, 0, 0, 0, 0, 1, 0], [1, 1, 0, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 1, 1, 1]] | 32 | 133"
      })
  void aBlockABlinkerAGliderAndADiehardAreRevivedUnlessThatIsOff(
      String start, int side, int frames) {
    String settings =
        "rate: 1000, start: %s, width: %d, height: %d, revive: ".formatted(start, side, side);
    List<Grid> revived =
        new Harness().add("cells", "life", settings + "on").out().frames(Grid.class, frames);
    List<Grid> left =
        new Harness().add("cells", "life", settings + "off").out().frames(Grid.class, frames);
    assertThat(revived.stream().skip(1).filter(grid -> grid.generation() == 0))
        .singleElement()
        .satisfies(
            soup ->
                assertThat(Arrays.stream(Grids.flat(soup)).average().orElseThrow())
                    .isCloseTo(0.3, within(0.05)));
    assertThat(left.get(frames - 1).generation()).isEqualTo(frames - 1);
  }

  @Test
  void aDisturbanceIsScaledToFitAndStampedIntoEachGeneration() {
    Harness harness = new Harness();
    harness.feedGrids("visitor", 2, new int[][] {{0, 0, 0}, {0, 0, 1}, {0, 0, 0}});
    ModuleUnderTest cells =
        harness.add("life", "rule: B/S, start: blank, width: 6, height: 3, disturb: visitor");
    assertThat(cells.out().cells(4)[3])
        .isDeepEqualTo(new int[][] {{0, 0, 0, 0, 0, 0}, {0, 0, 0, 0, 1, 1}, {0, 0, 0, 0, 0, 0}});
  }

  @Test
  void aFiniteRunEndsItsSound() {
    Sound sound =
        Sound.of(
            new Harness()
                .add("cells", "hodgepodge", "generations: 50")
                .into("histogram")
                .into("envelope")
                .into("partials", "bins: [202, 291, 302]")
                .into("additive")
                .play(1));
    assertThat(sound.cut(0.4, 0.5).level()).isGreaterThan(-40);
    assertThat(sound.cut(0.6, 1).peak()).isZero();
    assertThat(sound.click()).isLessThan(-70);
  }
}
