package cellophone.formats.score;

import cellophone.formats.ReadBudget;
import java.util.List;

/** What a {@code sequence} plays: frames of values, or timed notes. */
public sealed interface Score {
  /** Warnings for the user about what the reader skipped. */
  List<String> warnings();

  /** About the heap that it takes. */
  long bytes();

  /** Frames of equal length. The arrays must not be modified. */
  record Table(List<double[]> frames, List<String> warnings) implements Score {
    @Override
    public long bytes() {
      return ReadBudget.tableBytes(frames.size(), frames.get(0).length);
    }
  }

  /**
   * Notes in any order.
   *
   * @param length the minimum length of a loop, in samples
   */
  record Melody(List<Note> notes, List<Bend> bends, long length, List<String> warnings)
      implements Score {
    @Override
    public long bytes() {
      return 52L * notes.size() + 36L * bends.size();
    }
  }

  /** Moves the note at index {@code note} to another pitch, at a time in samples. */
  record Bend(long time, int note, double pitch) {}

  /** A note, with its times in samples. */
  record Note(long time, long duration, double pitch, double velocity, int channel) {
    public Note endingAt(long end) {
      return new Note(time, end - time, pitch, velocity, channel);
    }
  }
}
