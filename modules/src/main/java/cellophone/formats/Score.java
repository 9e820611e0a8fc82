package cellophone.formats;

import java.util.List;

/** What a {@code sequence} plays: frames of values, or timed notes. */
public sealed interface Score {
  /** What the reader passed over that the user may not have meant it to. */
  List<String> warnings();

  /** Frames of equal length. Nobody may change the arrays. */
  record Table(List<double[]> frames, List<String> warnings) implements Score {}

  /** Notes in any order. */
  record Melody(List<Note> notes, List<String> warnings) implements Score {}

  /** A note, with its times in samples. */
  record Note(long time, long duration, double pitch, double velocity, int channel) {}
}
