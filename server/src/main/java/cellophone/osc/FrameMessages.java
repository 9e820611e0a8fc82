package cellophone.osc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Notes;
import cellophone.api.Partials;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.control.AddressSpace;
import cellophone.patch.StreamStyle;
import cellophone.support.LruMap;
import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Splits a frame into messages, each of which is usable alone and fits an Ethernet packet. A grid
 * ends with one more message, {@code show}, which tells the client to draw.
 */
final class FrameMessages {
  /** Max cuts lists at 256 items. */
  private static final int NUMBERS_PER_MESSAGE = 240;

  private static final int DATAGRAM_BLOB_BYTES = 1200;

  /** Pd's numbers are floats, which hold whole numbers exactly only up to this. */
  private static final int GENERATION_WRAP = 1 << 24;

  /** By id. */
  private final Map<Long, SoundingNote> sounding = LruMap.create(1024);

  private final byte[] address;
  private final byte[] showAddress;
  private final boolean blob;
  private final boolean isBeat;

  private final int blobBytes;

  /** On a connection, blobs are as large as a packet allows. */
  FrameMessages(AddressSpace.StreamAddress stream, StreamStyle style, boolean connection) {
    blobBytes = connection ? 60_000 : DATAGRAM_BLOB_BYTES;
    address = stream.address().getBytes(UTF_8);
    showAddress = (stream.base() + "/show").getBytes(UTF_8);
    isBeat = stream.isBeat();
    blob = style.format() == StreamStyle.Format.BLOB;
  }

  int messageCount(Frame frame, Shape<?> shape) {
    if (frame instanceof Notes notes) {
      return notes.size();
    }
    return (shape.size() - 1) / itemsPerMessage(frame) + (frame instanceof Grid ? 2 : 1);
  }

  /** How many cells, values or partials one message holds. */
  private int itemsPerMessage(Frame frame) {
    return frame instanceof Partials
        ? NUMBERS_PER_MESSAGE / 2
        : frame instanceof Grid && blob ? blobBytes : NUMBERS_PER_MESSAGE;
  }

  /** Encodes the message with that index. Returns null for a bend, which has no message. */
  @Nullable ByteBuffer encode(
      Frame frame, Shape<?> shape, int index, long timeTag, FrameEncoder encoder) {
    if (frame instanceof Notes notes) {
      return notes.event(index) == Notes.Event.BEND
          ? null
          : encodeNote(notes, index, timeTag, encoder);
    }
    if (isBeat && frame instanceof Values beat) {
      return encoder
          .begin(address, 3, timeTag)
          .add((int) beat.get(0))
          .add((int) beat.get(1))
          .add((float) beat.get(2))
          .end();
    }
    int offset = index * itemsPerMessage(frame);
    int count = Math.min(itemsPerMessage(frame), shape.size() - offset);
    if (frame instanceof Grid grid) {
      encodeCells(grid, shape.states(), offset, count, timeTag, encoder);
    } else if (frame instanceof Partials partials) {
      encoder.begin(address, 1 + 2 * count, timeTag).add(offset);
      for (int i = offset; i < offset + count; i++) {
        encoder.add((float) partials.frequencies()[i]).add((float) partials.amplitudes()[i]);
      }
    } else {
      encoder.begin(address, 1 + count, timeTag).add(offset);
      for (int i = offset; i < offset + count; i++) {
        encoder.add((float) ((Values) frame).get(i));
      }
    }
    return encoder.end();
  }

  private ByteBuffer encodeNote(Notes notes, int index, long timeTag, FrameEncoder encoder) {
    SoundingNote note = SoundingNote.of(notes, index);
    if (notes.event(index) == Notes.Event.ON) {
      sounding.put(notes.id(index), note);
      return note.encode(address, (float) notes.velocity(index), timeTag, encoder);
    }
    return requireNonNullElse(sounding.remove(notes.id(index)), note)
        .encode(address, 0, timeTag, encoder);
  }

  /** Sends an end for each note that has begun. */
  void endNotes(long timeTag, FrameEncoder encoder, Destination destination) {
    sounding.values().forEach(note -> destination.send(note.encode(address, 0, timeTag, encoder)));
    sounding.clear();
  }

  /** With a count of 0 or less, past the last cell, it writes the {@code show} message. */
  private void encodeCells(
      Grid grid, int states, int offset, int count, long timeTag, FrameEncoder encoder) {
    boolean isShow = count <= 0;
    encoder
        .begin(isShow ? showAddress : address, isShow ? 4 : blob ? 5 : 4 + count, timeTag)
        .add((int) (grid.generation() % GENERATION_WRAP))
        .add(grid.width())
        .add(grid.rows());
    if (isShow) {
      encoder.add(blob ? Math.min(states, 256) : states);
      return;
    }
    encoder.add(offset);
    if (blob) {
      encoder.beginBlob(count);
    }
    int x = offset % grid.width();
    int row = offset / grid.width();
    for (int i = 0; i < count; i++) {
      int state = grid.get(x, row);
      if (blob) {
        encoder.addBlobByte(states > 256 ? state * 255 / (states - 1) : state);
      } else {
        encoder.add(state);
      }
      if (++x == grid.width()) {
        x = 0;
        row++;
      }
    }
  }
}
