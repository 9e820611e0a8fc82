package cellophone.formats.score;

import cellophone.api.Notes;
import cellophone.formats.ReadBudget;
import cellophone.formats.score.MidiTracks.Message;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads the notes of a Standard MIDI File, timed by its tempo map and tuned as it asks. */
public final class MidiFileReader implements MidiDecoder.Listener {
  /** How many notes of one key may sound at once. One more ends the oldest. */
  private static final int LAYERS = 8;

  private static final int MAX_WARNINGS = 5;

  /** A low estimate: a message has about four bytes in the file, and forty on the heap. */
  private static final int HEAP_PER_BYTE = 10;

  private final byte[] bytes;
  private final List<Message> messages;
  private final int[] partners;
  private final MidiTuning tuning = new MidiTuning();
  private final MidiDecoder decoder = new MidiDecoder(this, LAYERS, tuning::pitch);

  /** By channel and key, and then by layer: the index of the note-on that holds it, or NONE. */
  private final int[][] holders = new int[16 * 128][LAYERS];

  /** Each channel's last pitch bend, in 14 bits. */
  private final int[] wheels = new int[16];

  private final List<Score.Note> notes = new ArrayList<>();

  /** The present pitch of each note. */
  private final List<Double> pitches = new ArrayList<>();

  private final List<Score.Bend> bends = new ArrayList<>();
  private boolean retuning;
  private long now;

  private MidiFileReader(byte[] bytes, List<Message> messages) {
    this.bytes = bytes;
    this.messages = messages;
    partners = NotePairs.of(messages);
    Arrays.stream(holders).forEach(layers -> Arrays.fill(layers, NotePairs.NONE));
    Arrays.fill(wheels, MidiDecoder.BEND_CENTRE);
  }

  /** Parses the file. A failure has a message for the user. */
  public static Score.Melody read(byte[] bytes, int sampleRate) throws IOException {
    ReadBudget.require((long) HEAP_PER_BYTE * bytes.length);
    MidiTracks tracks = MidiTracks.read(bytes);
    MidiFileReader reader = new MidiFileReader(bytes, tracks.messages());
    reader.decodeAll(tracks.division(), sampleRate);
    if (reader.notes.isEmpty()) {
      throw new IOException("it has no notes");
    }
    List<String> warnings = new ArrayList<>(tracks.warnings());
    if (warnings.size() > MAX_WARNINGS) {
      // The last one stays, since it may be about the whole file.
      warnings.subList(MAX_WARNINGS - 1, warnings.size() - 1).clear();
    }
    if (reader.tuning.hasVendorTuning()) {
      warnings.add(
          "it tunes a Roland GS or Yamaha XG instrument, and is played without that tuning");
    }
    return new Score.Melody(reader.notes, reader.bends, reader.now, warnings);
  }

  private void decodeAll(short division, int sampleRate) throws IOException {
    double frames = division >> 8 == -29 ? 30 / 1.001 : -(division >> 8);
    double secondsPerTick = division > 0 ? 0.5 / division : 1 / frames / (division & 0xFF);
    if (!Double.isFinite(secondsPerTick)) {
      throw new IOException("the MIDI file is damaged: its header gives a tick no length");
    }
    double seconds = 0;
    long tick = 0;
    for (int i = 0; i < messages.size(); i++) {
      Message message = messages.get(i);
      seconds += (message.tick() - tick) * secondsPerTick;
      tick = message.tick();
      now = Math.round(seconds * sampleRate);
      if (message.status() == MidiTracks.TEMPO && division > 0) {
        secondsPerTick = message.data1() * 1e-6 / division;
      } else if (message.isNote()) {
        decodeNote(i, message);
      } else {
        decodeControl(message);
      }
    }
    decoder.allNotesOff();
  }

  private void decodeNote(int index, Message message) {
    int channel = message.status() & 15;
    int[] layers = holders[message.channelKey()];
    int oldest = 0;
    for (int layer = 0; layer < LAYERS; layer++) {
      int holder = layers[layer];
      // A note that has no note-off lasts until its key is struck again.
      if (holder != NotePairs.NONE
          && partners[holder] == (message.startsNote() ? NotePairs.NONE : index)) {
        decoder.release(channel, message.data1(), layer);
        layers[layer] = NotePairs.NONE;
      }
      oldest = layers[layer] < layers[oldest] ? layer : oldest;
    }
    if (message.startsNote()) {
      layers[oldest] = index;
      decoder.strike(channel, message.data1(), oldest, message.data2());
    }
  }

  private void decodeControl(Message message) {
    int channel = message.status() & 15;
    int kind = message.status() & 0xF0;
    boolean retuned = false;
    if (message.status() == MidiTracks.SYSTEM_EXCLUSIVE) {
      retuned =
          tuning.systemExclusive(ByteBuffer.wrap(bytes, message.data1(), message.data2()).slice());
    } else if (kind == MidiDecoder.BEND) {
      wheels[channel] = message.data2() << 7 | message.data1();
      sendBend(channel);
    } else if (kind == MidiDecoder.CONTROL_CHANGE) {
      decoder.decode(message.status(), message.data1(), message.data2(), 0);
      retuned = tuning.control(channel, message.data1(), message.data2());
      if (message.data1() == MidiDecoder.RESET_CONTROLLERS) {
        wheels[channel] = MidiDecoder.BEND_CENTRE;
        retuned = true;
      }
    }
    retuning = true;
    for (int each = 0; retuned && each < 16; each++) {
      sendBend(each);
    }
    retuning = false;
  }

  private void sendBend(int channel) {
    decoder.decode(
        MidiDecoder.BEND + channel,
        wheels[channel] & 127,
        wheels[channel] >> 7,
        tuning.bendRange(channel));
  }

  /** The decoder numbers its notes from 1, so an id gives the index of its note. */
  @Override
  public void event(Notes.Event event, long id, int channel, double pitch, double velocity) {
    int index = (int) id - 1;
    switch (event) {
      case ON -> {
        notes.add(new Score.Note(now, 0, pitch, velocity, channel));
        pitches.add(pitch);
      }
      case BEND -> {
        if (pitches.set(index, pitch) != pitch || !retuning) {
          bends.add(new Score.Bend(now, index, pitch));
        }
      }
      case OFF -> notes.set(index, notes.get(index).endingAt(now));
    }
  }
}
