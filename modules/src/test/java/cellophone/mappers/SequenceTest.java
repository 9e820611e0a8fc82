package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Notes;
import cellophone.api.Values;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Refusals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SequenceTest {
  @TempDir Path folder;

  private ModuleUnderTest sequence(String file, String text, String settings) throws IOException {
    Files.writeString(folder.resolve(file), text);
    return new Harness().folder(folder).add("sequence", "file: " + file + ", " + settings);
  }

  @Test
  void playsRowsAtItsRateAndLoops() throws IOException {
    List<Values> frames =
        sequence("rows.csv", "1,2\n3,4\n", "rate: 10").play(0.2).out().frames(Values.class);
    assertThat(frames).map(Values::array).containsExactly(new double[][] {{1, 2}, {3, 4}, {1, 2}});
    assertThat(frames).extracting(Values::time).containsExactly(0L, 4800L, 9600L);
  }

  @Test
  void withoutALoopTheLastRowHoldsUntilAReset() throws IOException {
    ModuleUnderTest sequence =
        sequence("rows.csv", "1\n2\n", "loop: off").play(1).fire("reset").play(1);
    assertThat(sequence.out().frames(Values.class))
        .map(Values::array)
        .containsExactly(new double[][] {{1}, {2}, {1}, {2}});
  }

  @Test
  void notesKeepTheirTimesAndEndWhenItIsPaused() throws IOException {
    String notes =
        """
        {"time": 1000, "pitch": 60.5, "velocity": 90, "channel": 2, "duration": 2000}
        {"time": 4000, "pitch": 64, "duration": 480000}
        """;
    ModuleUnderTest sequence = sequence("notes.jsonl", notes, "speed: 2");
    assertThat(sequence.at(30_000).set("running", "off").play(1).out().frames(Notes.class))
        .extracting(
            frame ->
                "%d %s %s %d"
                    .formatted(frame.time(), frame.event(0), frame.pitch(0), frame.channel(0)))
        .containsExactly("500 ON 60.5 2", "1500 OFF 60.5 2", "2000 ON 64.0 1", "30000 OFF 64.0 1");
  }

  @Test
  void aBadFileIsRefusedByNameAndLine() {
    assertThat(Refusals.of(() -> sequence("bad.csv", "1,2\n3,x4\n", "")))
        .contains("bad.csv", "line 2, column 2", "'x4'");
    assertThat(Refusals.of(() -> new Harness().folder(folder).add("sequence", "file: gone.csv")))
        .contains("there is no file", "gone.csv");
  }
}
