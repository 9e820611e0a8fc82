package cellophone.testing;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.Notes;
import cellophone.engine.Engine;
import cellophone.patch.Patch;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A note with its start and its end, in samples. */
public record Played(long on, long off, double pitch, int channel) {
  /** In the order in which they began. Those that have not ended are left out. */
  public static List<Played> notes(List<Notes> frames) {
    Map<Long, Played> notes = new LinkedHashMap<>();
    for (Notes frame : frames) {
      for (int i = 0; i < frame.size(); i++) {
        Played begun = notes.get(frame.id(i));
        assertThat(begun == null).isEqualTo(frame.event(i) == Notes.Event.ON);
        notes.put(
            frame.id(i),
            begun == null
                ? new Played(frame.time(), -1, frame.pitch(i), frame.channel(i))
                : new Played(begun.on, frame.time(), begun.pitch, begun.channel));
      }
    }
    return notes.values().stream().filter(note -> note.off >= 0).toList();
  }

  public static List<Played> notes(Patch patch, String port, double seconds) {
    try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
      List<Notes> frames = piece.watch(port, Notes.class);
      piece.play(seconds);
      return notes(frames);
    }
  }
}
