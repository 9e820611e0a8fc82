package cellophone.automata;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.engine.Engine;
import cellophone.patch.Patch;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AutomatonTest {
  private static Piece piece(String keys) {
    return Piece.of(
        "modules: {cells: {type: hodgepodge, width: 16, height: 12, %s}}".formatted(keys));
  }

  private static int[][] newest(List<Grid> grids) {
    return Piece.cells(grids.get(grids.size() - 1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {7, 29.97, 441, 1000})
  void generationsKeepTheirSamples(double rate) {
    List<Grid> grids =
        Piece.frames(
            "modules: {cells: {type: hodgepodge, width: 16, height: 16, rate: %s}}".formatted(rate),
            "cells",
            Grid.class,
            200);
    for (int t = 0; t < grids.size(); t++) {
      assertThat(grids.get(t).time()).isEqualTo((long) Math.floor(t * 48_000.0 / rate));
    }
  }

  @Test
  void aChangeOfRateKeepsThePartOfTheBeatThatHasPassed() {
    try (Piece piece = piece("rate: 1")) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.at(24_000, "/cells/rate", 10).play(0.7);
      assertThat(grids).extracting(Grid::time).startsWith(0L, 26_400L, 31_200L);
    }
  }

  @Test
  void atRateZeroItMovesOnlyOnStep() {
    try (Piece piece = piece("rate: 0")) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.at(10_001, "/cells/step").at(20_000, "/cells/step").at(20_000, "/cells/step").play(1);
      assertThat(grids).extracting(Grid::generation).containsExactly(0L, 1L, 2L, 3L);
      assertThat(grids.get(1).time()).isEqualTo(10_001);
    }
  }

  @Test
  void aStoppedGridShowsPaintAtOnce() {
    try (Piece piece = piece("start: blank, running: off")) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      int[][] expected = new int[12][16];
      piece.send("/cells/paint", 3f, 4f, 9f).send("/cells/paint/norm", 1f, 0f, 5, 1).play(0.2);
      expected[4][3] = 9;
      expected[0][15] = expected[0][14] = expected[0][0] = expected[1][15] = expected[11][15] = 5;
      assertThat(newest(grids)).isDeepEqualTo(expected);
    }
  }

  @Test
  void eachResetDrawsAnotherGrid() {
    try (Piece piece = piece("rate: 0")) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.send("/cells/reset").play(0.1).send("/cells/reset").play(0.1);
      assertThat(grids.stream().map(grid -> Arrays.deepToString(Piece.cells(grid))))
          .hasSize(3)
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void densityIsTheShareOfCellsThatAreNotZero() {
    double[][] bins =
        Piece.values(
            "modules: {cells: {type: hodgepodge, density: 0.2}, bins: {type: histogram, in: cells}}",
            "bins",
            1);
    assertThat(bins[0][0]).isCloseTo(0.8, within(0.015));
  }

  @Test
  void aDeadGridIsRevivedUnlessThatIsOff() {
    try (Piece piece = piece("start: [[0, 0, 0]], revive: off")) {
      List<Grid> grids = piece.watch("cells", Grid.class);
      piece.play(0.5);
      assertThat(newest(grids)).isDeepEqualTo(new int[12][16]);
      piece.send("/cells/revive", 1).play(0.2);
      assertThat(newest(grids)).isNotEqualTo(new int[12][16]);
    }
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
    String patch =
        "modules: {cells: {type: life, rate: 1000, start: %s, width: %d, height: %d, revive: %%s}}"
            .formatted(start, side, side);
    List<Grid> revived = Piece.frames(patch.formatted("on"), "cells", Grid.class, frames);
    assertThat(revived.stream().skip(1).filter(grid -> grid.generation() == 0))
        .singleElement()
        .satisfies(
            soup ->
                assertThat(
                        Stream.of(Piece.cells(soup))
                            .flatMapToInt(Arrays::stream)
                            .average()
                            .orElseThrow())
                    .isCloseTo(0.3, within(0.05)));
    assertThat(
            Piece.frames(patch.formatted("off"), "cells", Grid.class, frames)
                .get(frames - 1)
                .generation())
        .isEqualTo(frames - 1);
  }

  @Test
  void aDisturbanceIsScaledToFitAndStampedIntoEachGeneration() {
    List<Grid> grids =
        Piece.frames(
            """
      modules:
        visitor: {type: life, rate: 0, start: [[0, 0, 0], [0, 0, 1], [0, 0, 0]]}
        cells: {type: life, rule: B/S, start: blank, width: 6, height: 3, disturb: visitor}
      """,
            "cells",
            Grid.class,
            4);
    assertThat(newest(grids))
        .isDeepEqualTo(new int[][] {{0, 0, 0, 0, 0, 0}, {0, 0, 0, 0, 1, 1}, {0, 0, 0, 0, 0, 0}});
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "life",
        "life, rule: B36/S23",
        "life, rule: 345/2/4",
        "voter",
        "cyclic",
        "plurality",
        "growth, p: 0.5, density: 0.01"
      })
  void threadsChangeNoCell(String type) {
    Patch patch =
        Piece.patch(
            "modules: {cells: {type: %s, rate: 100, width: %d, height: 300}}"
                .formatted(type, type.startsWith("life") ? 8000 : 300));
    List<Grid> last = new ArrayList<>();
    for (int threads : new int[] {1, 3}) {
      try (Piece piece = new Piece(patch, Engine.Options.offline(threads))) {
        List<Grid> grids = piece.watch("cells", Grid.class);
        piece.playUntil(() -> grids.size() > 3);
        last.add(grids.get(3));
      }
    }
    assertThat(last.get(0).sameCells(last.get(1))).isTrue();
  }

  @Test
  void aFiniteRunEndsItsSound() {
    Sound sound =
        Piece.sound(
            """
        modules:
          cells: {type: hodgepodge, generations: 50}
          bins: {type: histogram, in: cells}
          smooth: {type: envelope, in: bins}
          tones: {type: partials, in: smooth, bins: [202, 291, 302]}
          voice: {type: additive, in: tones}
          out: {type: output, in: voice}
        """,
            1);
    assertThat(sound.cut(0.4, 0.5).level()).isGreaterThan(-40);
    assertThat(sound.cut(0.6, 1).peak()).isZero();
    assertThat(sound.click()).isLessThan(-70);
  }
}
