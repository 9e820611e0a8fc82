package cellophone.testing;

import cellophone.api.Frame;
import cellophone.api.Notes;
import java.util.List;
import java.util.stream.Stream;

/** A sequencer that plays one note on each tick, and the samples of those notes. */
public final class Ticks {
  private Ticks() {}

  /** The modules {@code row} and {@code beat}, as lines under {@code modules}. */
  public static String modules(String tick) {
    return """
          row:  {type: life, width: 4, height: 3, start: [[0, 0, 0, 0], [0, 0, 0, 0], [1, 1, 1, 1]], rate: 0, rule: B/S012345678, revive: off}
          beat: {type: sweep, in: row, tick: %s, polyphony: 1}
        """
        .formatted(tick);
  }

  public static String patch(String tempo, String tick) {
    return "tempo: " + tempo + "\nmodules:\n" + modules(tick);
  }

  public static List<Long> onsets(List<Notes> frames) {
    return starts(frames).map(Notes::time).toList();
  }

  public static List<Integer> pitches(List<Notes> frames) {
    return starts(frames).map(notes -> (int) notes.pitch(notes.size() - 1)).toList();
  }

  public static List<Long> times(List<? extends Frame> frames) {
    return List.copyOf(frames).stream().map(Frame::time).toList();
  }

  private static Stream<Notes> starts(List<Notes> frames) {
    return List.copyOf(frames).stream()
        .filter(notes -> notes.event(notes.size() - 1) == Notes.Event.ON);
  }
}
