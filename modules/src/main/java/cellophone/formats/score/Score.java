package cellophone.formats.score;

import java.util.List;

/** What a {@code sequence} plays: frames of values, or timed notes. */
public sealed interface Score {
  /** What the reader passed over that the user may not have meant it to. */
  List<String> warnings();

  /** Frames of equal length. Nobody may change the arrays. */
  record Table(List<double[]> frames, List<String> warnings) implements Score {}

  /** Notes in any order. A loop is at least so many samples long. */
  record Melody(List<Note> notes, List<Bend> bends, long length, List<String> warnings)
      implements Score {}

  /** The note with that index moves to another pitch. */
  record Bend(long time, int note, double pitch) {}

  /** A note, with its times in samples. */
  record Note(long time, long duration, double pitch, double velocity, int channel) {
    public Note endingAt(long end) {
      return new Note(time, end - time, pitch, velocity, channel);
    }
  }
}
