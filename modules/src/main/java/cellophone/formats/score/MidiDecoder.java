package cellophone.formats.score;

import cellophone.api.Notes;
import java.util.Arrays;

/** Converts MIDI channel messages to note events, applying the sustain pedal and pitch bend. */
public final class MidiDecoder {
  /**
   * Receives note events. Ids and channels count from 1; pitch is a fractional MIDI note number.
   */
  @FunctionalInterface
  public interface Listener {
    void event(Notes.Event event, long id, int channel, double pitch, double velocity);
  }

  static final int NOTE_OFF = 0x80;
  static final int NOTE_ON = 0x90;
  static final int CONTROL_CHANGE = 0xB0;
  static final int BEND = 0xE0;
  static final int BEND_CENTRE = 8192;
  private static final int SUSTAIN = 64;
  private static final int ALL_SOUND_OFF = 120;
  private static final int RESET_CONTROLLERS = 121;
  private static final int ALL_NOTES_OFF = 123;

  private final Listener listener;

  // Indexed by channel and key. An id of 0 means that the key is silent.
  private final long[][] ids = new long[16][128];
  private final boolean[][] keysDown = new boolean[16][128];
  private final boolean[] pedals = new boolean[16];
  private final double[] bends = new double[16];
  private long lastId;

  public MidiDecoder(Listener listener) {
    this.listener = listener;
  }

  /**
   * Decodes one message, and ignores those that do not affect notes.
   *
   * @param bendRange the semitones of a full pitch bend
   */
  public void decode(int status, int data1, int data2, double bendRange) {
    int channel = status & 15;
    int kind = status & 0xF0;
    if (kind == NOTE_ON && data2 > 0) {
      endNote(channel, data1);
      ids[channel][data1] = ++lastId;
      keysDown[channel][data1] = true;
      listener.event(Notes.Event.ON, lastId, channel + 1, pitch(channel, data1), data2);
    } else if (kind == NOTE_ON || kind == NOTE_OFF) {
      keysDown[channel][data1] = false;
      endReleasedNotes(channel);
    } else if (kind == BEND) {
      bends[channel] = (double) (128 * data2 + data1 - BEND_CENTRE) / BEND_CENTRE * bendRange;
      for (int key = 0; key < 128; key++) {
        if (ids[channel][key] != 0) {
          listener.event(Notes.Event.BEND, ids[channel][key], channel + 1, pitch(channel, key), 0);
        }
      }
    } else if (kind == CONTROL_CHANGE && (data1 == SUSTAIN || data1 == RESET_CONTROLLERS)) {
      pedals[channel] = data1 == SUSTAIN && data2 >= 64;
      endReleasedNotes(channel);
    } else if (kind == CONTROL_CHANGE && (data1 == ALL_SOUND_OFF || data1 >= ALL_NOTES_OFF)) {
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
    Arrays.fill(keysDown[channel], false);
    pedals[channel] = false;
    endReleasedNotes(channel);
  }

  private void endReleasedNotes(int channel) {
    for (int key = 0; key < 128 && !pedals[channel]; key++) {
      if (!keysDown[channel][key]) {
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
