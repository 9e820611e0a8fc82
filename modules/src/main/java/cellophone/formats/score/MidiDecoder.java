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

  /** Gives a key's pitch before any bend. The channel counts from 0. */
  @FunctionalInterface
  interface KeyPitch {
    double of(int channel, int key);
  }

  static final int NOTE_OFF = 0x80;
  static final int NOTE_ON = 0x90;
  static final int CONTROL_CHANGE = 0xB0;
  static final int BEND = 0xE0;
  static final int BEND_CENTRE = 8192;
  private static final int SUSTAIN = 64;
  private static final int ALL_SOUND_OFF = 120;
  static final int RESET_CONTROLLERS = 121;
  private static final int ALL_NOTES_OFF = 123;

  private final Listener listener;
  private final KeyPitch keyPitch;

  // Indexed by channel, layer and key. Overlapping notes of one key are in different layers. An id
  // of 0 means silence.
  private final long[][][] ids;
  private final boolean[][][] keysDown;
  private final boolean[] pedals = new boolean[16];
  private final double[] bends = new double[16];
  private int layersUsed = 1;
  private long lastId;

  /** For a keyboard: a key has one note at a time, in equal temperament. */
  public MidiDecoder(Listener listener) {
    this(listener, 1, (channel, key) -> key);
  }

  MidiDecoder(Listener listener, int layers, KeyPitch keyPitch) {
    this.listener = listener;
    this.keyPitch = keyPitch;
    ids = new long[16][layers][128];
    keysDown = new boolean[16][layers][128];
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
      strike(channel, data1, 0, data2);
    } else if (kind == NOTE_ON || kind == NOTE_OFF) {
      release(channel, data1, 0);
    } else if (kind == BEND) {
      bends[channel] = (double) (128 * data2 + data1 - BEND_CENTRE) / BEND_CENTRE * bendRange;
      for (int layer = 0; layer < layersUsed; layer++) {
        for (int key = 0; key < 128; key++) {
          send(Notes.Event.BEND, channel, key, layer, 0);
        }
      }
    } else if (kind == CONTROL_CHANGE && (data1 == SUSTAIN || data1 == RESET_CONTROLLERS)) {
      pedals[channel] = data1 == SUSTAIN && data2 >= 64;
      endReleasedNotes(channel);
    } else if (kind == CONTROL_CHANGE && (data1 == ALL_SOUND_OFF || data1 >= ALL_NOTES_OFF)) {
      allNotesOff(channel);
    }
  }

  /** Starts a note. That ends the layer's note, and those of the key that only the pedal holds. */
  void strike(int channel, int key, int layer, int velocity) {
    layersUsed = Math.max(layersUsed, layer + 1);
    for (int other = 0; other < layersUsed; other++) {
      if (other == layer || !keysDown[channel][other][key]) {
        endNote(channel, key, other);
      }
    }
    ids[channel][layer][key] = ++lastId;
    keysDown[channel][layer][key] = true;
    send(Notes.Event.ON, channel, key, layer, velocity);
  }

  /** Lets a key go. The pedal holds its note, unless the key has been struck again since. */
  void release(int channel, int key, int layer) {
    keysDown[channel][layer][key] = false;
    for (int other = 0; other < layersUsed; other++) {
      if (!pedals[channel] || ids[channel][other][key] > ids[channel][layer][key]) {
        endNote(channel, key, layer);
      }
    }
  }

  /** Ends every note. */
  public void allNotesOff() {
    for (int channel = 0; channel < 16; channel++) {
      allNotesOff(channel);
    }
  }

  private void allNotesOff(int channel) {
    for (boolean[] layer : keysDown[channel]) {
      Arrays.fill(layer, false);
    }
    pedals[channel] = false;
    endReleasedNotes(channel);
  }

  private void endReleasedNotes(int channel) {
    for (int layer = 0; layer < layersUsed && !pedals[channel]; layer++) {
      for (int key = 0; key < 128; key++) {
        if (!keysDown[channel][layer][key]) {
          endNote(channel, key, layer);
        }
      }
    }
  }

  private void endNote(int channel, int key, int layer) {
    send(Notes.Event.OFF, channel, key, layer, 0);
    ids[channel][layer][key] = 0;
  }

  /** Does nothing if no note sounds there. */
  private void send(Notes.Event event, int channel, int key, int layer, int velocity) {
    long id = ids[channel][layer][key];
    if (id != 0) {
      double pitch = Math.max(0, Math.min(127, keyPitch.of(channel, key) + bends[channel]));
      listener.event(event, id, channel + 1, pitch, velocity);
    }
  }
}
