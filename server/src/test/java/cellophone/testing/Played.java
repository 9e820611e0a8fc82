package cellophone.testing;

import cellophone.api.Notes;
import cellophone.engine.Engine;
import cellophone.harness.Note;
import cellophone.patch.Patch;
import java.util.List;

/** A {@link Note} without its velocity, for comparing with what other programs give. */
public record Played(long on, long off, double pitch, int channel) {
  /** In the order in which they began. Those that have not ended are left out. */
  public static List<Played> notes(List<Notes> frames) {
    return Note.ended(frames).stream()
        .map(note -> new Played(note.on(), note.off(), note.pitch(), note.channel()))
        .toList();
  }

  public static List<Played> notes(Patch patch, String port, double seconds) {
    try (Piece piece = new Piece(patch, Engine.Options.offline(1))) {
      List<Notes> frames = piece.watch(port, Notes.class);
      piece.play(seconds);
      return notes(frames);
    }
  }
}
