package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.BitGrid;
import cellophone.api.ByteGrid;
import cellophone.api.DoubleState;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.LongState;
import cellophone.api.Notes;
import cellophone.api.Partials;
import cellophone.api.Shape;
import cellophone.api.ShortGrid;
import cellophone.api.Values;
import cellophone.patch.ModulePlan;
import java.lang.reflect.Array;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Encodes a module's declared state and its frames for a snapshot. The layout is a stored format.
 */
final class SnapshotCodec {

  /** A note event is stored as its index in this list. */
  private static final List<Notes.Event> EVENTS =
      List.of(Notes.Event.ON, Notes.Event.OFF, Notes.Event.BEND);

  // The bits of a frame's marks.
  private static final int LAST = 1;
  private static final int SETTLED = 2;

  /** {@link Notes#endsAll} is stored as this span. */
  private static final int ENDS_ALL_SPAN = -1;

  private SnapshotCodec() {}

  /** An upper bound on the bytes that {@link #put} writes. */
  static long size(Object state) {
    if (state instanceof Notes) {
      return Shape.notes().bytes() + 4;
    } else if (state instanceof Frame frame) {
      return Long.BYTES + Stream.of(arrays(frame)).mapToLong(SnapshotCodec::size).sum();
    }
    return state.getClass().isArray()
        ? (long) Array.getLength(state) * ModulePlan.bytesPerElement(state.getClass())
        : Long.BYTES;
  }

  private static Object[] arrays(Frame frame) {
    if (frame instanceof BitGrid grid) {
      return new Object[] {grid.words()};
    } else if (frame instanceof ByteGrid grid) {
      return new Object[] {grid.cells()};
    } else if (frame instanceof ShortGrid grid) {
      return new Object[] {grid.cells()};
    } else if (frame instanceof Partials partials) {
      return new Object[] {partials.frequencies(), partials.amplitudes(), partials.phases()};
    } else if (frame instanceof Audio audio) {
      return IntStream.range(0, audio.channels()).mapToObj(audio::channel).toArray();
    }
    return new Object[] {((Values) frame).array()};
  }

  /** Writes the frame's time, span and end mark, and then its contents. */
  static void putStamped(Frame frame, ByteBuffer out) {
    int marks = (frame.last() ? LAST : 0) | (frame.settled() ? SETTLED : 0);
    int span = frame instanceof Notes notes && notes.endsAll() ? ENDS_ALL_SPAN : frame.span();
    put(frame, out.putLong(frame.time()).putInt(span).put((byte) marks));
  }

  static void getStamped(ByteBuffer in, Frame frame) {
    long time = in.getLong();
    int span = in.getInt();
    int marks = in.get();
    boolean endsAll = frame instanceof Notes && span == ENDS_ALL_SPAN;
    frame.stamp(time, endsAll ? 0 : span, (marks & LAST) != 0);
    if ((marks & SETTLED) != 0) {
      frame.markSettled();
    }
    get(in, frame);
    if (endsAll) {
      ((Notes) frame).markEndsAll();
    }
  }

  static void put(Object state, ByteBuffer out) {
    if (state instanceof LongState number) {
      out.putLong(number.get());
    } else if (state instanceof DoubleState number) {
      out.putDouble(number.get());
    } else if (state instanceof Notes notes) {
      out.putInt(notes.size());
      for (int i = 0; i < notes.size(); i++) {
        out.putInt(EVENTS.indexOf(notes.event(i)))
            .putLong(notes.id(i))
            .putInt(notes.channel(i))
            .putDouble(notes.pitch(i))
            .putDouble(notes.velocity(i));
      }
    } else if (state instanceof Frame frame) {
      out.putLong(frame instanceof Grid grid ? grid.generation() : 0);
      for (Object array : arrays(frame)) {
        copy(array, out, true);
      }
    } else {
      copy(state, out, true);
    }
  }

  static void get(ByteBuffer in, Object state) {
    if (state instanceof LongState number) {
      number.set(in.getLong());
    } else if (state instanceof DoubleState number) {
      number.set(in.getDouble());
    } else if (state instanceof Notes notes) {
      notes.clear();
      for (int left = in.getInt(); left > 0; left--) {
        notes.add(
            EVENTS.get(in.getInt()), in.getLong(), in.getInt(), in.getDouble(), in.getDouble());
      }
    } else if (state instanceof Frame frame) {
      long generation = in.getLong();
      if (frame instanceof Grid grid) {
        grid.generation(generation);
      }
      for (Object array : arrays(frame)) {
        copy(array, in, false);
      }
    } else {
      copy(state, in, false);
    }
  }

  private static void copy(Object array, ByteBuffer bytes, boolean out) {
    int end = bytes.position() + (int) size(array);
    Buffer unused;
    if (array instanceof double[] values) {
      unused = out ? bytes.asDoubleBuffer().put(values) : bytes.asDoubleBuffer().get(values);
    } else if (array instanceof float[] values) {
      unused = out ? bytes.asFloatBuffer().put(values) : bytes.asFloatBuffer().get(values);
    } else if (array instanceof long[] values) {
      unused = out ? bytes.asLongBuffer().put(values) : bytes.asLongBuffer().get(values);
    } else if (array instanceof int[] values) {
      unused = out ? bytes.asIntBuffer().put(values) : bytes.asIntBuffer().get(values);
    } else if (array instanceof short[] values) {
      unused = out ? bytes.asShortBuffer().put(values) : bytes.asShortBuffer().get(values);
    } else if (array instanceof char[] values) {
      unused = out ? bytes.asCharBuffer().put(values) : bytes.asCharBuffer().get(values);
    } else if (array instanceof byte[] values) {
      unused = out ? bytes.put(values) : bytes.get(values);
    } else {
      boolean[] values = (boolean[]) array;
      for (int i = 0; i < values.length; i++) {
        if (out) {
          bytes.put((byte) (values[i] ? 1 : 0));
        } else {
          values[i] = bytes.get() != 0;
        }
      }
    }
    bytes.position(end);
  }
}
