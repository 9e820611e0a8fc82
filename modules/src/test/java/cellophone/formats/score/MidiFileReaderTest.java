package cellophone.formats.score;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
import cellophone.harness.Note;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Events are in hexadecimal, each after its delta time. A beat has 16 ticks of 1,500 samples. */
class MidiFileReaderTest {
  private static final String END = " 00ff2f00";
  private static final String C = "00903c5a 10803c00";
  private static final String E = "0090405a 10804000";

  private static String track(String events, int lengthError) {
    return "4d54726b%08x%s".formatted(events.replace(" ", "").length() / 2 + lengthError, events);
  }

  private static byte[] file(int count, String chunks) {
    return HexFormat.of()
        .parseHex("4d546864000000060001%04x0010%s".formatted(count, chunks).replace(" ", ""));
  }

  private static byte[] file(String... tracks) {
    return file(
        tracks.length, Stream.of(tracks).map(events -> track(events + END, 0)).collect(joining()));
  }

  private static Score.Melody read(byte[] file) throws IOException {
    return MidiFileReader.read(file, 48_000);
  }

  /** Each note's first and last beat. */
  private static String beats(Score.Melody melody) {
    return melody.notes().stream()
        .map(note -> note.time() / 24_000 + "-" + (note.time() + note.duration()) / 24_000)
        .collect(joining(" "));
  }

  @Test
  void aRepeatThatBeginsBeforeTheFirstNoteEndsIsPlayedWhole(@TempDir Path folder)
      throws IOException {
    Files.write(folder.resolve("a.mid"), file("00903c5a 10903c5a 00803c00 10803c00"));
    assertThat(
            new Harness()
                .folder(folder)
                .add("sequence", "file: a.mid, loop: off")
                .play(2)
                .out()
                .notes())
        .containsExactly(new Note(0, 24_000, 60, 90, 1), new Note(24_000, 48_000, 60, 90, 1));
  }

  @ParameterizedTest
  @CsvSource({
    "overlapping, 00903c5a 103c5a 103c00 103c00, 0-2 1-3",
    "three deep, 00903c5a 103c5a 103c5a 103c00 103c00 103c00, 0-3 1-4 2-5",
    "one has no end, 00903c5a 103c5a 103c00 103c5a 103c00, 0-1 1-2 3-4",
    "none has an end, 00993c5a 103c5a 103c5a 10ff0100, 0-1 1-2 2-3",
    "an end too many, 00803c00 00903c5a 103c00 003c00 103c5a 103c00, 0-1 2-3",
    "under the pedal, 00b0407f 00903c5a 103c5a 003c00 103c00 10b04000, 0-1 1-3",
    "struck again under the pedal, 00b0407f 00903c5a 103c00 103c5a 103c00 10b04000, 0-2 2-4",
    "all notes off, 00903c5a 103c5a 10b07b00 10903c5a 103c00, 0-1 1-2 3-4"
  })
  void notesOfOneKeyKeepTheirLengths(String what, String events, String beats) throws IOException {
    assertThat(beats(read(file(events)))).as(what).isEqualTo(beats);
  }

  @Test
  void tracksThatShareAKeyKeepTheirOwnNotes() throws IOException {
    assertThat(beats(read(file("00903c5a 403c00", "10903c5a 103c00")))).isEqualTo("0-4 1-2");
    assertThat(beats(read(file("00903c5a 40ff0100", "10803c00")))).isEqualTo("0-1");
  }

  @ParameterizedTest
  @CsvSource({
    "bend range, 00b06500 006400 00060c 00e00060, 66",
    "with cents, 00b06400 006500 000601 002632 00e00000, 58.5",
    "set after the bend, 00e00060 00b06500 006400 00060c, 66",
    "of another channel, 00b16500 006400 00060c 00e00060, 61",
    "null parameter, 00b06500 006400 00657f 00647f 00060c 00e00060, 61",
    "non-registered, 00b06500 006400 006301 006208 00060c 00e00060, 61",
    "controllers reset, 00e00060 00b07900, 60",
    "MPE zone, 00bf6500 006406 00060f 00e00050, 72",
    "fine, 00b06500 006401 000620 002600, 59.5",
    "coarse, 00b06500 006402 000643, 63",
    "master fine, 00f0077f7f04030060f7, 60.5",
    "master coarse, 00f0077f7f0404003ef7, 58",
    "General MIDI reset, 00b06500 006402 000643 00f0057e7f0901f7, 60",
    "single key, 00f00b7f7f080200013c3d2000f7, 61.25",
    "key of another program, 00f00b7f7f080205013c3d2000f7, 60",
    "that program chosen, 00f00c7e7f08070005013c3d2000f7 00b06500 006403 000605, 61.25",
    "octave, 00f0147e7f0808000001 4a4040404040404040404040 f7, 60.1",
    "cut short, 00f0057f7f080200, 60"
  })
  void theFileSetsItsOwnBendRangeAndTuning(String what, String events, double pitch)
      throws IOException {
    Score.Melody melody = read(file(events + C));
    assertThat(melody.notes().get(0).pitch()).as(what).isCloseTo(pitch, within(1e-9));
    assertThat(melody.warnings()).isEmpty();
  }

  @Test
  void aWholeKeyboardIsTunedAtOnce() throws IOException {
    String dump =
        "00f08317 7e7f080100"
            + "20".repeat(16)
            + "7f7f7f".repeat(60)
            + "454000".repeat(68)
            + "00f7";
    assertThat(read(file(dump + C + "00903b5a")).notes())
        .map(Score.Note::pitch)
        .containsExactly(69.5, 59.0);
  }

  @Test
  void aNewTuningMovesOnlyTheNotesThatItChanges() throws IOException {
    assertThat(read(file("00903c5a 00913c5a 10b06500 006402 000643 10803c00")).bends())
        .containsExactly(new Score.Bend(24_000, 0, 63));
  }

  @Test
  void aMakersOwnTuningIsNamedUnlessItIsTheDefault() throws IOException {
    String masterTune = "00f00d41104212400000%s00f7";
    assertThat(read(file(masterTune.formatted("00040000") + C)).warnings()).isEmpty();
    assertThat(read(file(masterTune.formatted("00050000") + C)).warnings())
        .singleElement()
        .asString()
        .contains("Roland GS");
  }

  @ParameterizedTest
  @ValueSource(ints = {-13, -12, -8, -5, -4, -1, 1, 3, 20, 1000})
  void aWrongTrackLengthCostsNoNote(int error) throws IOException {
    for (int wrong = 0; wrong < 2; wrong++) {
      Score.Melody melody =
          read(
              file(
                  2,
                  track(C + END, wrong == 0 ? error : 0) + track(E + END, wrong == 1 ? error : 0)));
      assertThat(melody.notes())
          .containsExactly(
              new Score.Note(0, 24_000, 60, 90, 1), new Score.Note(0, 24_000, 64, 90, 1));
      assertThat(melody.warnings()).singleElement().asString().contains("track " + (wrong + 1));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, 65_535})
  void aWrongTrackCountCostsNoNote(int count) throws IOException {
    Score.Melody melody = read(file(count, track(C + END, 0) + track(E + END, 0)));
    assertThat(beats(melody)).isEqualTo("0-1 0-1");
    assertThat(melody.warnings()).singleElement().asString().contains("but it has 2");
  }

  @Test
  void paddingOtherChunksAndMissingEndsAreNoObstacle() throws IOException {
    String other = "58464948 00000008 4d54726b00000000";
    Score.Melody melody = read(file(2, track(C + END + "0000", 0) + other + track(E, 0)));
    assertThat(beats(melody)).isEqualTo("0-1 0-1");
    assertThat(melody.warnings()).isEmpty();
    assertThat(beats(read(file(2, track(C, 4) + track(E + "00ff2f", 1))))).isEqualTo("0-1 0-1");
    assertThat(beats(read(file(1, track(C, 0) + "00903c5a 1a1a1a")))).isEqualTo("0-1");
  }

  @Test
  void systemMessagesThatARecorderKeptAreSkipped() throws IOException {
    Score.Melody melody = read(file("00fa 00903c5a 08f8 00f20102 00f110 08803c00 00fe"));
    assertThat(beats(melody)).isEqualTo("0-1");
    assertThat(melody.warnings()).singleElement().asString().contains("system messages");
  }

  @Test
  void aFileThatEndsWithinANoteIsRefusedUnlessItsHeaderLeavesThatTrackOut() throws IOException {
    String tracks = track(C + END, 0) + track("0090405a 10", 7);
    assertThatThrownBy(() -> read(file(2, tracks))).hasMessageContaining("cut off in track 2");
    assertThat(beats(read(file(1, tracks)))).isEqualTo("0-1");
  }
}
