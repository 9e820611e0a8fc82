package cellophone.formats.score;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The messages in a Standard MIDI File's tracks. Many programs write wrong track lengths and
 * counts, so a track is read up to its end event, and every track is read. Java Sound's reader is
 * not used: it trusts those numbers, and refuses files that keep a running status across a meta
 * event.
 */
final class MidiTracks {
  static final int TEMPO = 0x51;
  static final int END_OF_TRACK = 0x2F;
  static final int SYSTEM_EXCLUSIVE = 0xF0;

  private static final String TRACK = "MTrk";
  private static final String HEADER = "MThd";
  private static final int CHUNK_HEADER_BYTES = 8;

  /**
   * A channel message, or one of three others. {@link #TEMPO} has the microseconds per beat in
   * {@code data1}. {@link #SYSTEM_EXCLUSIVE} has the offset and the length of its data in the file.
   * {@link #END_OF_TRACK} has no data.
   */
  record Message(long tick, int track, int status, int data1, int data2) {
    boolean isNote() {
      return (status & 0xE0) == MidiDecoder.NOTE_OFF;
    }

    boolean startsNote() {
      return (status & 0xF0) == MidiDecoder.NOTE_ON && data2 > 0;
    }

    /** A note's channel and key as one number. */
    int channelKey() {
      return (status & 15) << 7 | data1;
    }
  }

  private final ByteBuffer file;

  /** The file with a character for each byte, for finding chunks. */
  private final String text;

  private final List<Message> messages = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private short division;
  private int tracks;
  private long tick;
  private int runningStatus;
  private boolean hasSystemMessages;

  private MidiTracks(byte[] bytes) {
    file = ByteBuffer.wrap(bytes);
    text = new String(bytes, ISO_8859_1);
  }

  /** Parses the file. A failure has a message for the user. */
  static MidiTracks read(byte[] bytes) throws IOException {
    MidiTracks tracks = new MidiTracks(bytes);
    tracks.readFile();
    tracks.messages.sort(Comparator.comparingLong(Message::tick));
    return tracks;
  }

  /** In order of time, and then of the file. */
  List<Message> messages() {
    return messages;
  }

  List<String> warnings() {
    return warnings;
  }

  /** Ticks per beat if positive; otherwise the SMPTE frame rate and the ticks per frame. */
  short division() {
    return division;
  }

  private void readFile() throws IOException {
    // A RIFF or MacBinary wrapper may come first.
    int start = text.indexOf(HEADER);
    if (start < 0 || start > 252) {
      throw new IOException("it is not a MIDI file");
    } else if (start + 14 > file.limit()) {
      throw new IOException("the MIDI file is cut off in its header");
    }
    file.position(start + CHUNK_HEADER_BYTES);
    boolean sequential = file.getShort() == 2;
    int announced = file.getChar();
    division = file.getShort();
    while (findTrack()) {
      tick = sequential ? tick : 0;
      int before = messages.size();
      tracks++;
      if (!readTrack()) {
        String damage = "damaged or cut off in track " + tracks;
        if (tracks <= announced) {
          throw new IOException("the MIDI file is " + damage);
        }
        messages.subList(before, messages.size()).clear();
        warnings.add("it is " + damage + ", which its header does not count and is left out");
        return;
      }
      messages.add(new Message(tick, tracks, END_OF_TRACK, 0, 0));
    }
    if (hasSystemMessages) {
      warnings.add("it has clocks or other system messages, which are skipped; it may be damaged");
    }
    if (tracks != announced) {
      warnings.add(
          "its header counts %d tracks, but it has %d; all that it has are played"
              .formatted(announced, tracks));
    }
  }

  /** Moves to the next track, past other chunks and stray bytes. A second header ends the file. */
  private boolean findTrack() {
    while (file.remaining() >= CHUNK_HEADER_BYTES && !text.startsWith(HEADER, file.position())) {
      int at = file.position();
      if (text.startsWith(TRACK, at)) {
        return true;
      }
      file.position(isChunk(at) ? at + CHUNK_HEADER_BYTES + file.getInt(at + 4) : at + 1);
    }
    return false;
  }

  /** Whether a name of four printable characters is there, and a length that fits the file. */
  private boolean isChunk(int at) {
    int room = file.limit() - at - CHUNK_HEADER_BYTES;
    return room >= 0
        && Integer.toUnsignedLong(file.getInt(at + 4)) <= room
        && text.substring(at, at + 4).chars().allMatch(c -> c >= ' ' && c <= '~');
  }

  /** Reads the track at the position, and returns whether its notes are whole. */
  private boolean readTrack() {
    int start = file.position() + CHUNK_HEADER_BYTES;
    long length = Integer.toUnsignedLong(file.getInt(start - 4));
    int end = (int) Math.min(start + length, file.limit() + 1L);
    boolean endFits = end == file.limit() || text.startsWith(TRACK, end) || isChunk(end);
    int first = messages.size();
    int countAtEnd = -1;
    long tickAtEnd = 0;
    boolean ended = false;
    boolean damaged = false;
    file.position(start);
    runningStatus = 0;
    try {
      while (!ended) {
        if (file.position() == end) {
          countAtEnd = messages.size();
          tickAtEnd = tick;
        }
        if (!file.hasRemaining()
            || (endFits ? file.position() == end : text.startsWith(TRACK, file.position()))) {
          break;
        }
        ended = readEvent();
      }
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      damaged = true;
    }
    if (ended) {
      boolean padded =
          endFits && file.position() < end && !text.substring(file.position(), end).contains(TRACK);
      if (file.position() != end && !padded) {
        warnings.add(
            "track %d has %d bytes, not the %d that it announces; it is played to its end"
                .formatted(tracks, file.position() - start, length));
      }
      return true;
    } else if (countAtEnd >= 0) {
      // The length was right after all, and only the end event is missing.
      messages.subList(countAtEnd, messages.size()).clear();
      tick = tickAtEnd;
      file.position(end);
      if (!endFits) {
        warnings.add("track " + tracks + " has no end event, and the bytes after it are left out");
      }
      return true;
    }
    warnings.add("track " + tracks + " stops without an end event, so it may be cut off");
    return !(damaged && file.hasRemaining())
        && allNotesEnd(messages.subList(first, messages.size()));
  }

  private static boolean allNotesEnd(List<Message> track) {
    Set<Integer> down = new HashSet<>();
    for (Message message : track) {
      if (message.startsNote()) {
        down.add(message.channelKey());
      } else if (message.isNote()) {
        down.remove(message.channelKey());
      }
    }
    return down.isEmpty();
  }

  /** Reads one event, and returns whether it ends the track. */
  private boolean readEvent() {
    tick += readVariableLength();
    int status = file.get() & 0xFF;
    if (status < 0x80) {
      status = runningStatus;
      file.position(file.position() - 1);
    }
    if (status >= 0x80 && status < 0xF0) {
      runningStatus = status;
      messages.add(
          new Message(
              tick,
              tracks,
              status,
              file.get() & 127,
              (status & 0xE0) == 0xC0 ? 0 : file.get() & 127));
      return false;
    } else if (status < 0x80) {
      throw new IllegalArgumentException();
    } else if (status != 0xFF && status != SYSTEM_EXCLUSIVE && status != 0xF7) {
      // A clock or the like has no place in a file, but some recorders keep all that they hear.
      file.position(
          file.position() + (status == 0xF2 ? 2 : status == 0xF1 || status == 0xF3 ? 1 : 0));
      hasSystemMessages = true;
      return false;
    }
    int kind = status == 0xFF ? file.get() : status;
    int length = readVariableLength();
    int data = file.position();
    file.position(data + length);
    if (kind == TEMPO) {
      ByteBuffer tempo = file.slice(data, length);
      messages.add(
          new Message(tick, tracks, TEMPO, tempo.getChar() << 8 | (tempo.get() & 0xFF), 0));
    } else if (kind == SYSTEM_EXCLUSIVE) {
      messages.add(new Message(tick, tracks, SYSTEM_EXCLUSIVE, data, length));
    }
    return kind == END_OF_TRACK;
  }

  /** Reads a variable-length quantity: seven bits per byte, up to four bytes. */
  private int readVariableLength() {
    int value = 0;
    for (int i = 0, next = -1; i < 4 && next < 0; i++) {
      next = file.get();
      value = value << 7 | (next & 127);
    }
    return value;
  }
}
