package cellophone.formats.score;

import cellophone.api.Notes;
import java.util.Arrays;

/** Turns MIDI messages into notes, with the sustain pedal and pitch bend worked in. */
public final class MidiDecoder {
  /** Takes the events. */
  @FunctionalInterface
  public interface Listener {
    void event(Notes.Event event, long id, int channel, double pitch, double velocity);
  }

  static final int NOTE_OFF = 0x80;
  static final int NOTE_ON = 0x90;
  static final int CONTROL = 0xB0;
  static final int BEND = 0xE0;
  static final int BEND_CENTRE = 8192;
  private static final int SUSTAIN = 64;
  private static final int ALL_SOUND_OFF = 120;
  private static final int RESET_CONTROLLERS = 121;
  private static final int ALL_NOTES_OFF = 123;

  private final Listener listener;

  // By channel and key. An id of 0 is no note.
  private final long[][] ids = new long[16][128];
  private final boolean[][] down = new boolean[16][128];
  private final boolean[] pedals = new boolean[16];
  private final double[] bends = new double[16];
  private long serial;

  public MidiDecoder(Listener listener) {
    this.listener = listener;
  }

  /** The range is the semitones of a full bend. Other messages are passed over. */
  public void decode(int status, int first, int second, double bendRange) {
    int channel = status & 15;
    int kind = status & 0xF0;
    if (kind == NOTE_ON && second > 0) {
      endNote(channel, first);
      ids[channel][first] = ++serial;
      down[channel][first] = true;
      listener.event(Notes.Event.ON, serial, channel + 1, pitch(channel, first), second);
    } else if (kind == NOTE_ON || kind == NOTE_OFF) {
      down[channel][first] = false;
      endReleasedNotes(channel);
    } else if (kind == BEND) {
      bends[channel] = (double) (128 * second + first - BEND_CENTRE) / BEND_CENTRE * bendRange;
      for (int key = 0; key < 128; key++) {
        if (ids[channel][key] != 0) {
          listener.event(Notes.Event.BEND, ids[channel][key], channel + 1, pitch(channel, key), 0);
        }
      }
    } else if (kind == CONTROL && (first == SUSTAIN || first == RESET_CONTROLLERS)) {
      pedals[channel] = first == SUSTAIN && second >= 64;
      endReleasedNotes(channel);
    } else if (kind == CONTROL && (first == ALL_SOUND_OFF || first >= ALL_NOTES_OFF)) {
      allNotesOff(channel);
    }
  }

  /** Ends every note. */
  public void allNotesOff() {
    for (int channel = 0; channel < 16; channel++) {
      allNotesOff(channel);
    }
  }

  private void allNotesOff(int channel) {
    Arrays.fill(down[channel], false);
    pedals[channel] = false;
    endReleasedNotes(channel);
  }

  private void endReleasedNotes(int channel) {
    for (int key = 0; key < 128 && !pedals[channel]; key++) {
      if (!down[channel][key]) {
        endNote(channel, key);
      }
    }
  }

  private void endNote(int channel, int key) {
    if (ids[channel][key] != 0) {
      listener.event(Notes.Event.OFF, ids[channel][key], channel + 1, pitch(channel, key), 0);
      ids[channel][key] = 0;
    }
  }

  private double pitch(int channel, int key) {
    return Math.max(0, Math.min(127, key + bends[channel]));
  }
}
