package cellophone.measures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Shape;
import cellophone.control.AlertWatch;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.measures.CellMeasures.State;
import cellophone.render.OfflineMeter;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MeasuredPiecesTest {
  private static final String TONE =
      """
      modules:
        tone: {type: oscillator, waveform: sine, frequency: 997, gain: -20dB}
        out:  {type: output, in: tone}
      """;

  static Measures measure(Piece piece, double seconds, Consumer<Reading> listener) {
    long end = piece.engine.patch().audio().samples(seconds);
    OfflineMeter meter = new OfflineMeter(piece.engine, end, listener);
    while (piece.engine.time() - piece.engine.latency() < end) {
      piece.controller.advance();
      meter.addSound(piece.engine.next());
      meter.afterBlock();
    }
    return meter.measures();
  }

  private static CellMeasures cells(Path folder, String settings, double seconds) {
    String yaml = "audio: {rate: 22050}\nmodules: {cells: {type: life, revive: off, %s}}";
    try (Piece piece =
        new Piece(Piece.patch(yaml.formatted(settings), folder), Engine.Options.offline(1))) {
      return measure(piece, seconds, reading -> {}).cells().get("cells");
    }
  }

  /** In the large grid, the sample of the cells mostly misses the pattern. */
  @ParameterizedTest
  @CsvSource({
    "bo$2bo$3o!, 60, ALIVE",
    "bo$2bo$3o!, 1000, ALIVE",
    "3o!, 60, CYCLING",
    "3o!, 1000, CYCLING",
    "2o$2o!, 60, FROZEN",
    "2o$2o!, 1000, FROZEN",
    "o!, 60, DEAD",
    "o!, 1000, DEAD"
  })
  void theFatesOfLifeAreToldApart(String pattern, int side, State fate, @TempDir Path folder)
      throws Exception {
    Files.writeString(folder.resolve("a.rle"), "x = 3, y = 3\n" + pattern);
    CellMeasures cells =
        cells(folder, "rate: 20, start: a.rle, width: %d, height: %1$d".formatted(side), 4);
    assertThat(cells.state()).isEqualTo(fate);
    assertThat(cells.aliveShare()).isCloseTo(fate == State.ALIVE ? 1 : 0, within(0.1));
    assertThat(cells.since()).isLessThan(0.3);
    assertThat(cells.mostFlashes()).isZero();
  }

  @Test
  void eachRestartCountsAlsoBetweenTwoLooks() {
    Shape<Grid> shape = Shape.grid(8, 8, 1, 2);
    CellMeter meter = new CellMeter(shape, 1000, 0);
    Grid grid = shape.newFrame();
    for (int time = 0; time < 100; time++) {
      grid.generation(time % 4);
      grid.stamp(time, 1, false);
      meter.add(grid);
    }
    assertThat(meter.measures(100)).hasToString("dead since 0 s, after 24 restarts");
  }

  @Test
  void aGridThatIsNoLongerSteppedIsWaiting() {
    assertThat(cells(Piece.ROOT, "rate: 0", 31)).hasToString("waiting since 0 s");
  }

  @Test
  void aGridThatInvertsEveryCellStrobes() {
    Shape<Grid> shape = Shape.grid(100, 30, 1, 2);
    CellMeter meter = new CellMeter(shape, 1000, 0);
    Grid grid = shape.newFrame();
    for (int generation = 0; generation < 20; generation++) {
      for (int cell = 0; cell < shape.size(); cell++) {
        grid.set(cell % 100, cell / 100, (generation + (cell % 10 == 0 ? 1 : 0)) % 2);
      }
      grid.stamp(100L * generation, 100, false);
      meter.add(grid);
    }
    CellMeasures cells = meter.measures(2000);
    assertThat(cells.variety()).isCloseTo(0.1, within(0.03));
    assertThat(cells.activity()).isEqualTo(1);
    assertThat(cells).hasToString("cycling since 0 s, with up to 5 flashes a second");
    assertThat(cells.flashingFrom()).isCloseTo(0.8, within(0.01));
  }

  @Test
  void aViewIsJudgedInItsOwnColoursFromWhenItStrobes() {
    try (Piece piece =
        Piece.of(
            """
            modules:
              beat:  {type: sequence, rate: 2, frames: [[0.5, 0.5], [-1, -1]]}
              cells: {type: canvas, in: beat, width: 16, height: 9, radius: 20}
              harsh: {type: view, in: cells, colours: ["#000000", "#ffffff"], blend: off}
              soft:  {type: view, in: cells, colours: ["#202020", "#303030"], blend: off}
            """)) {
      piece.at(2L * Piece.RATE, "/beat/rate", 12);
      Map<String, ViewMeasures> views = measure(piece, 4, reading -> {}).views();
      assertThat(views.get("harsh").mostFlashes()).isEqualTo(6);
      assertThat(views.get("harsh").flashingFrom()).isBetween(2.3, 3.0);
      assertThat(views.get("soft").mostFlashes()).isZero();
    }
  }

  @Test
  void eachAlertComesAndGoesAtItsTime() {
    try (Piece piece =
        Piece.of(
            "audio: {rate: 22050}\nalerts: {louder: -14LUFS, unchanged: 20s, silence: 10s}\n"
                + TONE)) {
      piece.at(30 * 22_050, "/tone/gain", -6).at(35 * 22_050, "/tone/gain", -96);
      piece.at(50 * 22_050, "/tone/gain", -20);
      AlertWatch watch = new AlertWatch(piece.engine);
      List<String> changes = new ArrayList<>(List.of("0 []"));
      measure(
          piece,
          100,
          watch.andThen(
              reading -> {
                String kinds =
                    piece.engine.health().problemsWithKinds().stream()
                        .map(Health.Problem::kind)
                        .toList()
                        .toString();
                if (!changes.get(changes.size() - 1).endsWith(kinds)) {
                  changes.add((int) reading.time() + " " + kinds);
                }
              }));
      assertThat(changes)
          .containsExactly(
              "0 []",
              "21 [unchanged]",
              "30 [louder, unchanged]",
              "31 [louder]",
              "45 [louder, silence]",
              "50 [louder]",
              "85 [louder, unchanged]",
              "97 [unchanged]");
    }
  }

  @Test
  void aLoudnessThatCannotBeMeantIsRefused() {
    assertThat(Piece.refusal("alerts: {louder: 85dB}\n" + TONE)).contains("-14LUFS");
    assertThat(Piece.refusal("alerts: {louder: 14}\n" + TONE)).contains("from -70 to 0 LUFS");
  }

  @Test
  void theLiveSoundShowsInTheStatusTheMetricsAndTheHealth() throws Exception {
    try (LivePiece live = LivePiece.of("alerts: {louder: -25}\n" + TONE);
        OscClient client = live.client()) {
      LivePiece.soon().until(() -> live.health().reading().time() > 3.2);
      assertThat(live.get("/health")).startsWith("503").contains("[\"louder\"]");
      assertThat(live.get("/metrics")).containsPattern("\ncellophone_loudness_lufs -(19.9|20.0)");
      assertThat(client.status().at("/sound/loudness").asDouble()).isCloseTo(-20, within(0.15));
      assertThat(client.status().at("/sound/brightness").asDouble()).isCloseTo(997, within(5.0));
    }
  }
}
