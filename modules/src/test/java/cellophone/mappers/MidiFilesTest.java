package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.formats.score.MidiFileReader;
import cellophone.formats.score.Score;
import cellophone.harness.Harness;
import cellophone.harness.Note;
import cellophone.testing.Damage;
import cellophone.testing.Samples;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MidiFilesTest {
  @ParameterizedTest
  @CsvSource({
    "test-c-major-scale, 8",
    "test-2-tracks-type-1, 16",
    "test-running-status-metaevent, 8"
  })
  void publicFilesPlayTheirScales(String name, int count) {
    List<Note> notes =
        new Harness()
            .folder(Samples.folder("midi"))
            .add("sequence", "loop: off, file: " + name + ".mid")
            .play(8)
            .out()
            .notes();
    assertThat(notes).hasSize(count).allMatch(note -> note.off() - note.on() == 24_000);
    assertThat(notes.stream().filter(note -> note.channel() == 1).map(Note::pitch))
        .containsExactly(60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0);
  }

  @Test
  void damagedFilesLoadOrGetClearRefusals() throws IOException {
    byte[] whole =
        HexFormat.of()
            .parseHex(
                "4d546864000000060000000100604d54726b0000001700ff510303d09000903c4030e0005030803c0000ff2f00");
    Score.Melody melody = MidiFileReader.read(whole, 48_000);
    assertThat(melody.notes()).containsExactly(new Score.Note(0, 12_000, 60, 64, 1));
    assertThat(melody.bends()).startsWith(new Score.Bend(6000, 0, 60.5));
    Random random = new Random(10);
    for (int round = 0; round < 3000; round++) {
      try {
        assertThat(
                MidiFileReader.read(Damage.of(whole, random, "\377", "\0", "\177"), 48_000).notes())
            .allMatch(note -> note.duration() >= 0);
      } catch (IOException e) {
        assertThat(e.getMessage()).matches("it .*|the MIDI file .*");
      }
    }
  }
}
