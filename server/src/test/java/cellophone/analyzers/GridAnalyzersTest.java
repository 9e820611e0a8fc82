package cellophone.analyzers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.testing.Piece;
import java.util.List;
import org.junit.jupiter.api.Test;

class GridAnalyzersTest {
  private static final String CELLS =
      "modules:\n  cells: {type: cyclic, states: 4, rate: 0, start: [[0, 1, 2, 3], [0, 0, 2, 3], [0, 0, 0, 0], [0, 0, 0, 1]]}\n";

  @Test
  void aCropMovesLiveAndWraps() {
    try (Piece piece = Piece.of(CELLS + "  part: {type: crop, in: cells, x: 1}")) {
      List<Grid> parts = piece.watch("part", Grid.class);
      piece.play(0.2).handle(Controller.NOW, Message.of("/part/x", 3), Message.of("/part/y", -1));
      piece.play(0.2);
      assertThat(parts.stream().map(Piece::cells))
          .containsExactly(new int[][] {{1, 2}, {0, 2}}, new int[][] {{1, 0}, {3, 0}});
    }
  }

  @Test
  void regionsAreMeansRowByRow() {
    assertThat(
            Piece.values(
                CELLS + "  tiles: {type: regions, in: cells, rows: 2, columns: 2}", "tiles", 1)[0])
        .containsExactly(new double[] {1 / 12.0, 10 / 12.0, 0, 1 / 12.0}, within(1e-12));
  }

  @Test
  void activitySumsAGridUp() {
    double[][] frames =
        Piece.values(
            """
        modules:
          cells: {type: life, start: [[0, 0, 0, 0, 0], [0, 0, 0, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0]]}
          signs: {type: activity, in: cells}
        """,
            "signs",
            2);
    double entropy = -(0.12 * Math.log(0.12) + 0.88 * Math.log(0.88)) / Math.log(2);
    assertThat(frames[0]).containsExactly(new double[] {0.12, 0, entropy, 0.3, 0.5}, within(1e-12));
    assertThat(frames[1][1]).isEqualTo(0.16);
  }

  @Test
  void aLevelFindsTheLoudnessAndTheBandOfATone() {
    String tone =
        "modules:\n  tone: {type: oscillator, waveform: sine, frequency: 566, gain: -17dB}\n";
    assertThat(Piece.values(tone + "  meter: {type: level, in: tone}", "meter", 20)[19][0])
        .isCloseTo(2 / 3.0, within(0.005));
    double[] bands =
        Piece.values(
            tone + "  meter: {type: level, in: tone, bands: 5, low: 100, high: 3200}",
            "meter.raw",
            100)[99];
    assertThat(bands[2]).isCloseTo(0.1, within(0.002));
    assertThat(List.of(bands[0], bands[1], bands[3], bands[4])).allMatch(level -> level < 0.04);
  }
}
