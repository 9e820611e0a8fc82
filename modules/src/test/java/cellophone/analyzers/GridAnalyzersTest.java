package cellophone.analyzers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.harness.CapturedOutput;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import org.junit.jupiter.api.Test;

class GridAnalyzersTest {
  private static ModuleUnderTest cells() {
    return new Harness()
        .feedGrids(
            "cells", 4, new int[][] {{0, 1, 2, 3}, {0, 0, 2, 3}, {0, 0, 0, 0}, {0, 0, 0, 1}});
  }

  @Test
  void aCropMovesLiveAndWraps() {
    ModuleUnderTest crop = cells().into("crop", "x: 1");
    crop.play(0.2).set("x", 3).set("y", -1).play(0.2);
    assertThat(crop.out().frames(Grid.class).stream().map(CapturedOutput::cells))
        .containsExactly(new int[][] {{1, 2}, {0, 2}}, new int[][] {{1, 0}, {3, 0}});
  }

  @Test
  void regionsAreMeansRowByRow() {
    assertThat(cells().into("regions", "rows: 2, columns: 2").out().values(1)[0])
        .containsExactly(new double[] {1 / 12.0, 10 / 12.0, 0, 1 / 12.0}, within(1e-12));
  }

  @Test
  void activityGivesTheStatisticsOfABlinker() {
    double[][] frames =
        new Harness()
            .add(
                "life",
                "start: [[0, 0, 0, 0, 0], [0, 0, 0, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0]]")
            .into("activity")
            .out()
            .values(2);
    double entropy = -(0.12 * Math.log(0.12) + 0.88 * Math.log(0.88)) / Math.log(2);
    assertThat(frames[0]).containsExactly(new double[] {0.12, 0, entropy, 0.3, 0.5}, within(1e-12));
    assertThat(frames[1][1]).isEqualTo(0.16);
  }
}
