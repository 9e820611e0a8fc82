package cellophone.harness;

import cellophone.api.Notes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A whole note, for feeding to a module or for checking what one has played.
 *
 * @param on the sample at which it begins
 * @param off the sample at which it ends
 * @param pitch with which it begins, as MIDI counts
 * @param channel from 1
 */
public record Note(long on, long off, double pitch, double velocity, int channel) {
  private static final long SOUNDING = -1;

  /**
   * The notes that begin and end within these frames, in the order in which they began.
   *
   * @throws IllegalStateException if a note begins twice, or ends or bends without having begun
   */
  public static List<Note> ended(List<Notes> frames) {
    Map<Long, Note> notes = new LinkedHashMap<>();
    for (Notes frame : frames) {
      for (int i = 0; i < frame.size(); i++) {
        Note begun = notes.get(frame.id(i));
        Notes.Event event = frame.event(i);
        if ((begun == null) != (event == Notes.Event.ON)) {
          throw new IllegalStateException(
              "at sample %d, note %d has an %s out of turn"
                  .formatted(frame.time(), frame.id(i), event));
        } else if (begun == null) {
          notes.put(
              frame.id(i),
              new Note(
                  frame.time(), SOUNDING, frame.pitch(i), frame.velocity(i), frame.channel(i)));
        } else if (event == Notes.Event.OFF) {
          notes.put(
              frame.id(i),
              new Note(begun.on, frame.time(), begun.pitch, begun.velocity, begun.channel));
        }
      }
    }
    return notes.values().stream().filter(note -> note.off != SOUNDING).toList();
  }
}
