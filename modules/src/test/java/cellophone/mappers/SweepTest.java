package cellophone.mappers;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.harness.Note;
import java.util.List;
import org.junit.jupiter.api.Test;

class SweepTest {
  @Test
  void playsColumnsFromTheBottomUp() {
    ModuleUnderTest sweep =
        new Harness()
            .add(
                "life",
                "rule: B/S012345678, rate: 0, revive: off, start: [[0, 1, 0], [0, 0, 0], [1, 1, 0]]")
            .into("sweep", "tick: 10ms, scale: minor, tonic: A, low: A3");
    assertThat(sweep.play(0.06).out().notes().subList(0, 4))
        .extracting(Note::on, Note::off, Note::pitch, Note::channel)
        .containsExactlyInAnyOrder(
            tuple(0L, 480L, 57.0, 1),
            tuple(480L, 960L, 57.0, 1),
            tuple(480L, 960L, 60.0, 1),
            tuple(1440L, 1920L, 57.0, 1));
  }

  @Test
  void choosesAmongTheCellsOfAFullColumnUpToItsPolyphony() {
    Harness harness = new Harness();
    harness.add("roll", "life", "density: 1, rate: 0, width: 200");
    List<Note> notes =
        harness
            .add("melody", "sweep", "in: roll, tick: 10ms, polyphony: 3")
            .play(1.001)
            .out()
            .notes();
    assertThat(notes.stream().collect(groupingBy(Note::on, counting())).values()).containsOnly(3L);
    assertThat(notes.stream().map(Note::pitch).distinct()).hasSize(16);
  }
}
