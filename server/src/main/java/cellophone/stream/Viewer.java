package cellophone.stream;

import static java.util.Objects.requireNonNull;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Shape;
import org.jspecify.annotations.Nullable;

/**
 * One reader of a stream, for one thread at a time. It gets frames in order, through rebuilds of
 * the port, so their shape can change from one to the next. An audio port gives a meter's values.
 */
public final class Viewer implements AutoCloseable {
  private final StreamBuffer buffer;
  private final StreamBuffer.Cursor cursor;
  private final Runnable afterClose;

  Viewer(StreamBuffer buffer, StreamBuffer.Cursor cursor, Runnable afterClose) {
    this.buffer = buffer;
    this.cursor = cursor;
    this.afterClose = afterClose;
  }

  /**
   * The oldest frame that has not been released, or null. It stays the same until {@link #release},
   * however long that takes. Other viewers share it, so it must not be changed.
   */
  public @Nullable Frame peek() {
    StreamBuffer.Entry entry = buffer.peek(cursor);
    return entry == null ? null : entry.frame;
  }

  /** The shape of the frame that {@link #peek} has returned. */
  public Shape<?> shape() {
    return requireNonNull(buffer.peek(cursor)).shape;
  }

  /** The time of the frame after the one that was peeked, or {@link Clock#NEVER} if none waits. */
  public long nextTime() {
    return buffer.nextTime(cursor, Clock.NEVER);
  }

  /** Moves on from the frame that was peeked. */
  public void release() {
    buffer.release(cursor);
  }

  /** Whether frames have been lost for lack of room since the last call. */
  public boolean takeLoss() {
    return buffer.takeLoss(cursor);
  }

  @Override
  public void close() {
    buffer.close(cursor);
    afterClose.run();
  }
}
