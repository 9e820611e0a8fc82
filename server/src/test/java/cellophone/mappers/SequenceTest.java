package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Notes;
import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SequenceTest {
  @TempDir Path folder;

  private Piece piece(String name, String text, String keys) throws IOException {
    Files.writeString(folder.resolve(name), text);
    return new Piece(
        Piece.patch(
            "modules: {score: {type: sequence, file: %s, %s}}".formatted(name, keys), folder),
        Engine.Options.offline(1));
  }

  @Test
  void playsRowsAtItsRateAndLoops() throws IOException {
    try (Piece piece = piece("rows.csv", "1,2\n3,4\n", "rate: 10")) {
      List<Values> frames = piece.watch("score", Values.class);
      piece.play(0.2);
      assertThat(Piece.arrays(frames)).isDeepEqualTo(new double[][] {{1, 2}, {3, 4}, {1, 2}});
      assertThat(frames).extracting(Values::time).containsExactly(0L, 4800L, 9600L);
    }
  }

  @Test
  void withoutALoopTheLastRowHoldsUntilAReset() throws IOException {
    try (Piece piece = piece("rows.csv", "1\n2\n", "loop: off")) {
      List<Values> frames = piece.watch("score", Values.class);
      piece.play(1).send("/score/reset").play(1);
      assertThat(Piece.arrays(frames)).isDeepEqualTo(new double[][] {{1}, {2}, {1}, {2}});
    }
  }

  @Test
  void notesKeepTheirTimesAndEndWhenItIsPaused() throws IOException {
    try (Piece piece =
        piece(
            "notes.jsonl",
            """
        {"time": 1000, "pitch": 60.5, "velocity": 90, "channel": 2, "duration": 2000}
        {"time": 4000, "pitch": 64, "duration": 480000}
        """,
            "speed: 2")) {
      List<Notes> frames = piece.watch("score", Notes.class);
      piece.at(30_000, "/score/running", 0).play(1);
      assertThat(frames)
          .extracting(
              frame ->
                  frame.time()
                      + " "
                      + frame.event(0)
                      + " "
                      + frame.pitch(0)
                      + " "
                      + frame.channel(0))
          .containsExactly(
              "500 ON 60.5 2", "1500 OFF 60.5 2", "2000 ON 64.0 1", "30000 OFF 64.0 1");
    }
  }

  @Test
  void aBadFileIsRefusedByNameAndLine() throws IOException {
    Files.writeString(folder.resolve("bad.csv"), "1,2\n3,x4\n");
    assertThat(Piece.refusal("modules: {score: {type: sequence, file: bad.csv}}", folder))
        .contains("bad.csv", "line 2, column 2", "'x4'");
    assertThat(Piece.refusal("modules: {score: {type: sequence, file: gone.csv}}", folder))
        .contains("there is no file", "gone.csv");
  }
}
