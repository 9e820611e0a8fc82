package cellophone.formats.score;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import cellophone.api.Notes;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Reads the notes of a Standard MIDI File, timed by its tempo map. Java Sound's reader is not used:
 * it refuses files that keep a running status across a meta event, as many do, and trusts the
 * lengths in damaged files.
 */
public final class MidiFileReader implements MidiDecoder.Listener {
  private static final int TRACK_CHUNK = 0x4D54726B; // MTrk
  private static final int TEMPO = 0x51;
  private static final int END_OF_TRACK = 0x2F;

  /**
   * A channel message, or one of two meta events: status 0 is a tempo, with the microseconds per
   * beat in {@code data1}, and status 1 is the end of a track.
   */
  private record TrackMessage(long tick, int status, int data1, int data2) {}

  private final List<TrackMessage> messages = new ArrayList<>();
  private final List<Score.Note> notes = new ArrayList<>();
  private final List<Score.Bend> bends = new ArrayList<>();
  private long now;

  private MidiFileReader() {}

  /** Parses the file. A failure has a message for the user. */
  public static Score.Melody read(byte[] bytes, int sampleRate) throws IOException {
    // A RIFF or MacBinary wrapper may come first.
    int start = new String(bytes, 0, Math.min(256, bytes.length), ISO_8859_1).indexOf("MThd");
    if (start < 0) {
      throw new IOException("it is not a MIDI file");
    }
    MidiFileReader reader = new MidiFileReader();
    try {
      reader.decodeNotes(reader.readTracks(ByteBuffer.wrap(bytes).position(start + 4)), sampleRate);
    } catch (BufferUnderflowException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new IOException("the MIDI file is damaged or cut off", e);
    }
    if (reader.notes.isEmpty()) {
      throw new IOException("it has no notes");
    }
    return new Score.Melody(reader.notes, reader.bends, reader.now, List.of());
  }

  /** Collects the messages of all tracks, and returns the header's time division. */
  private short readTracks(ByteBuffer file) {
    ByteBuffer header = readSlice(file, file.getInt());
    boolean sequential = header.getShort() == 2;
    long end = 0;
    for (int tracks = header.getChar(); tracks > 0; ) {
      boolean track = file.getInt() == TRACK_CHUNK;
      ByteBuffer chunk = readSlice(file, file.getInt());
      if (track) {
        end = readTrack(chunk, sequential ? end : 0);
        tracks--;
      }
    }
    return header.getShort();
  }

  private long readTrack(ByteBuffer track, long start) {
    long tick = start;
    int runningStatus = 0;
    while (track.hasRemaining()) {
      tick += readVariableLength(track);
      int status = track.get(track.position()) < 0 ? track.get() & 0xFF : runningStatus;
      if (status >= 0x80 && status < 0xF0) {
        runningStatus = status;
        messages.add(
            new TrackMessage(
                tick, status, track.get() & 127, (status & 0xE0) == 0xC0 ? 0 : track.get() & 127));
      } else if (status == 0xFF || status == 0xF0 || status == 0xF7) {
        int kind = status == 0xFF ? track.get() : 0;
        ByteBuffer data = readSlice(track, readVariableLength(track));
        if (kind == END_OF_TRACK) {
          break;
        } else if (kind == TEMPO) {
          messages.add(new TrackMessage(tick, 0, data.getChar() << 8 | (data.get() & 0xFF), 0));
        }
      } else {
        throw new IllegalArgumentException();
      }
    }
    messages.add(new TrackMessage(tick, 1, 0, 0));
    return tick;
  }

  private static ByteBuffer readSlice(ByteBuffer bytes, int length) {
    ByteBuffer part = bytes.slice(bytes.position(), length);
    bytes.position(bytes.position() + length);
    return part;
  }

  /** Reads a variable-length quantity: seven bits per byte, up to four bytes. */
  private static int readVariableLength(ByteBuffer bytes) {
    int value = 0;
    for (int i = 0, next = -1; i < 4 && next < 0; i++) {
      next = bytes.get();
      value = value << 7 | (next & 127);
    }
    return value;
  }

  /**
   * Converts the messages to notes. A positive division is ticks per beat; a negative one holds the
   * SMPTE frame rate and the ticks per frame.
   */
  private void decodeNotes(short division, int sampleRate) {
    double frames = division >> 8 == -29 ? 30 / 1.001 : -(division >> 8);
    double secondsPerTick = division > 0 ? 0.5 / division : 1 / frames / (division & 0xFF);
    if (!Double.isFinite(secondsPerTick)) {
      throw new IllegalArgumentException();
    }
    messages.sort(Comparator.comparingLong(TrackMessage::tick));
    MidiDecoder decoder = new MidiDecoder(this);
    double seconds = 0;
    long tick = 0;
    for (TrackMessage message : messages) {
      seconds += (message.tick - tick) * secondsPerTick;
      tick = message.tick;
      now = Math.round(seconds * sampleRate);
      secondsPerTick =
          message.status == 0 && division > 0 ? message.data1 * 1e-6 / division : secondsPerTick;
      decoder.decode(message.status, message.data1, message.data2, 2);
    }
    decoder.allNotesOff();
  }

  /** The decoder numbers its notes from 1, so an id gives the index of its note. */
  @Override
  public void event(Notes.Event event, long id, int channel, double pitch, double velocity) {
    int index = (int) id - 1;
    switch (event) {
      case ON -> notes.add(new Score.Note(now, 0, pitch, velocity, channel));
      case BEND -> bends.add(new Score.Bend(now, index, pitch));
      case OFF -> notes.set(index, notes.get(index).endingAt(now));
    }
  }
}
