package cellophone.osc;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Notes;
import cellophone.api.Partials;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.control.AddressSpace;
import cellophone.patch.StreamStyle;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Cuts a frame into messages, each of which is usable alone and fits an Ethernet packet. */
final class FrameMessages {
  /** Max cuts lists at 256 items. */
  private static final int NUMBERS = 240;

  private static final int BLOB_BYTES = 1200;

  /** Pd's numbers are floats, which count no further in ones. */
  private static final int GENERATIONS = 1 << 24;

  private final byte[] address;
  private final byte[] show;
  private final boolean blob;

  private final int blobBytes;

  /** On a connection, blobs are as large as a packet allows. */
  FrameMessages(AddressSpace.StreamAddress stream, StreamStyle style, boolean connection) {
    blobBytes = connection ? 60_000 : BLOB_BYTES;
    address = stream.address().getBytes(UTF_8);
    show = (stream.base() + "/show").getBytes(UTF_8);
    blob = style.format() == StreamStyle.Format.BLOB;
  }

  int messageCount(Frame frame, Shape<?> shape) {
    if (frame instanceof Notes notes) {
      return notes.size();
    }
    return (shape.size() - 1) / each(frame) + (frame instanceof Grid ? 2 : 1);
  }

  private int each(Frame frame) {
    return frame instanceof Partials
        ? NUMBERS / 2
        : frame instanceof Grid && blob ? blobBytes : NUMBERS;
  }

  /** Null for a part that has no message. */
  @Nullable ByteBuffer encode(
      Frame frame, Shape<?> shape, int part, long timeTag, FrameEncoder out) {
    if (frame instanceof Notes notes) {
      return notes.event(part) == Notes.Event.BEND ? null : note(notes, part, timeTag, out);
    }
    int offset = part * each(frame);
    int count = Math.min(each(frame), shape.size() - offset);
    if (frame instanceof Grid grid) {
      cells(grid, shape.states(), offset, count, timeTag, out);
    } else if (frame instanceof Partials partials) {
      out.begin(address, 1 + 2 * count, timeTag).add(offset);
      for (int i = offset; i < offset + count; i++) {
        out.add((float) partials.frequencies()[i]).add((float) partials.amplitudes()[i]);
      }
    } else {
      out.begin(address, 1 + count, timeTag).add(offset);
      for (int i = offset; i < offset + count; i++) {
        out.add((float) ((Values) frame).get(i));
      }
    }
    return out.end();
  }

  private ByteBuffer note(Notes notes, int index, long timeTag, FrameEncoder out) {
    boolean on = notes.event(index) == Notes.Event.ON;
    return out.begin(address, 3, timeTag)
        .add((float) notes.pitch(index))
        .add(on ? (float) notes.velocity(index) : 0f)
        .add(notes.channel(index))
        .end();
  }

  private void cells(Grid grid, int states, int offset, int count, long timeTag, FrameEncoder out) {
    boolean done = count <= 0;
    out.begin(done ? show : address, done ? 4 : blob ? 5 : 4 + count, timeTag)
        .add((int) (grid.generation() % GENERATIONS))
        .add(grid.width())
        .add(grid.rows());
    if (done) {
      out.add(blob ? Math.min(states, 256) : states);
      return;
    }
    out.add(offset);
    if (blob) {
      out.beginBlob(count);
    }
    int x = offset % grid.width();
    int row = offset / grid.width();
    for (int i = 0; i < count; i++) {
      int state = grid.get(x, row);
      if (blob) {
        out.addBlobByte(states > 256 ? state * 255 / (states - 1) : state);
      } else {
        out.add(state);
      }
      if (++x == grid.width()) {
        x = 0;
        row++;
      }
    }
  }
}
