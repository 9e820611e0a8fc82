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
 * Reads the notes of a standard MIDI file, by its own tempi. Java Sound's reader refuses files that
 * keep a running status across a meta event, as many do, and trusts the lengths in damaged ones.
 */
public final class MidiFileReader implements MidiDecoder.Listener {
  private static final int TRACK = 0x4D54726B; // MTrk
  private static final int TEMPO = 0x51;
  private static final int END = 0x2F;

  /**
   * A channel message; or, with status 0, a tempo in microseconds a beat; or with 1, a track's end.
   */
  private record TrackMessage(long tick, int status, int first, int second) {}

  private final List<TrackMessage> events = new ArrayList<>();
  private final List<Score.Note> notes = new ArrayList<>();
  private final List<Score.Bend> bends = new ArrayList<>();
  private long now;

  private MidiFileReader() {}

  /** Throws with a message for the user. */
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

  /** Returns the header's division of time. */
  private short readTracks(ByteBuffer file) {
    ByteBuffer header = readSlice(file, file.getInt());
    boolean inTurn = header.getShort() == 2;
    long end = 0;
    for (int tracks = header.getChar(); tracks > 0; ) {
      boolean track = file.getInt() == TRACK;
      ByteBuffer chunk = readSlice(file, file.getInt());
      if (track) {
        end = readTrack(chunk, inTurn ? end : 0);
        tracks--;
      }
    }
    return header.getShort();
  }

  private long readTrack(ByteBuffer track, long start) {
    long tick = start;
    int running = 0;
    while (track.hasRemaining()) {
      tick += readVariableLength(track);
      int status = track.get(track.position()) < 0 ? track.get() & 0xFF : running;
      if (status >= 0x80 && status < 0xF0) {
        running = status;
        events.add(
            new TrackMessage(
                tick, status, track.get() & 127, (status & 0xE0) == 0xC0 ? 0 : track.get() & 127));
      } else if (status == 0xFF || status == 0xF0 || status == 0xF7) {
        int kind = status == 0xFF ? track.get() : 0;
        ByteBuffer data = readSlice(track, readVariableLength(track));
        if (kind == END) {
          break;
        } else if (kind == TEMPO) {
          events.add(new TrackMessage(tick, 0, data.getChar() << 8 | (data.get() & 0xFF), 0));
        }
      } else {
        throw new IllegalArgumentException();
      }
    }
    events.add(new TrackMessage(tick, 1, 0, 0));
    return tick;
  }

  private static ByteBuffer readSlice(ByteBuffer bytes, int length) {
    ByteBuffer part = bytes.slice(bytes.position(), length);
    bytes.position(bytes.position() + length);
    return part;
  }

  /** Seven bits a byte, for up to four bytes. */
  private static int readVariableLength(ByteBuffer bytes) {
    int value = 0;
    for (int i = 0, next = -1; i < 4 && next < 0; i++) {
      next = bytes.get();
      value = value << 7 | (next & 127);
    }
    return value;
  }

  /** The division is ticks a beat; or, if negative, frames a second and ticks a frame. */
  private void decodeNotes(short division, int sampleRate) {
    double frames = division >> 8 == -29 ? 30 / 1.001 : -(division >> 8);
    double secondsATick = division > 0 ? 0.5 / division : 1 / frames / (division & 0xFF);
    if (!Double.isFinite(secondsATick)) {
      throw new IllegalArgumentException();
    }
    events.sort(Comparator.comparingLong(TrackMessage::tick));
    MidiDecoder decoder = new MidiDecoder(this);
    double seconds = 0;
    long tick = 0;
    for (TrackMessage event : events) {
      seconds += (event.tick - tick) * secondsATick;
      tick = event.tick;
      now = Math.round(seconds * sampleRate);
      secondsATick =
          event.status == 0 && division > 0 ? event.first * 1e-6 / division : secondsATick;
      decoder.decode(event.status, event.first, event.second, 2);
    }
    decoder.allNotesOff();
  }

  /** The decoder counts its notes from 1. */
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
