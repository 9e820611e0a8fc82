package cellophone.render;

import cellophone.api.Notes;
import cellophone.formats.score.Score;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Pairs the starts of notes with their ends, and gives the notes back in the order they began. */
final class NoteLog {
  private static final long SOUNDING = -1;

  // Each note is in an array of one, so that ending it updates both collections.
  private final Deque<Score.Note[]> begun = new ArrayDeque<>();
  private final Map<Long, Score.Note[]> sounding = new HashMap<>();

  void add(Notes frame) {
    for (int i = 0; i < frame.size(); i++) {
      if (frame.event(i) != Notes.Event.BEND) {
        end(sounding.remove(frame.id(i)), frame.time());
      }
      if (frame.event(i) == Notes.Event.ON) {
        Score.Note[] note = {
          new Score.Note(
              frame.time(), SOUNDING, frame.pitch(i), frame.velocity(i), frame.channel(i))
        };
        begun.add(note);
        sounding.put(frame.id(i), note);
      }
    }
  }

  void endAll(long time) {
    sounding.values().forEach(note -> end(note, time));
    sounding.clear();
  }

  /** Removes and returns the oldest note if it has ended; otherwise null. */
  Score.@Nullable Note next() {
    return begun.isEmpty() || begun.element()[0].duration() == SOUNDING ? null : begun.remove()[0];
  }

  private static void end(Score.Note @Nullable [] slot, long time) {
    if (slot != null) {
      slot[0] = slot[0].endingAt(time);
    }
  }
}
