package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Notes;
import cellophone.testing.Piece;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The tempo map, and the clocks that keep to it. */
class TempoTest {
  /** Plays one note on each tick. */
  private static String metronome(String tempo, String tick) {
    return """
        tempo: %s
        modules:
          row: {type: elementary, width: 8, rate: 0, rule: 204, density: 1, start: random}
          beat: {type: sweep, in: row, tick: %s, polyphony: 1}
        """
        .formatted(tempo, tick);
  }

  static List<Long> onsets(List<Notes> frames) {
    return frames.stream()
        .filter(notes -> notes.event(notes.size() - 1) == Notes.Event.ON)
        .map(Notes::time)
        .toList();
  }

  @Test
  void ticksInBeatsFollowAChangeOfTempoFromItsSample() {
    try (Piece piece = Piece.of(metronome("120", "1/2 beat"))) {
      List<Notes> notes = piece.watch("beat", Notes.class);
      piece.at(30_000, "/server/tempo", 60).play(2);
      assertThat(onsets(notes)).containsExactly(0L, 12_000L, 24_000L, 42_000L, 66_000L, 90_000L);
    }
  }
}
