package cellophone.stream;

import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.engine.Health;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The latest frames of one port in one style, shared by its viewers. It never waits for a viewer:
 * one that falls behind loses the oldest frames, except the one that it is reading. Frames are
 * recycled, since garbage of their size would cause collections that can be heard. No stage ever
 * takes this lock.
 */
final class StreamBuffer {
  /** A frame, which is not changed while it is queued or being read. */
  static final class Entry {
    final Shape<?> shape;
    final Frame frame;
    private int references;

    private Entry(Shape<?> shape) {
      this.shape = shape;
      frame = shape.newFrame();
    }
  }

  /** One viewer's position. */
  static final class Cursor {
    private final Runnable wake;
    private long next;
    private @Nullable Entry reading;
    private boolean lost;

    private Cursor(Runnable wake, long next) {
      this.wake = wake;
      this.next = next;
    }
  }

  private final Sampling sampling;
  private final Health health;
  private final List<Cursor> cursors = new ArrayList<>();
  private final List<Entry> queue = new ArrayList<>();
  private final Deque<Entry> spares = new ArrayDeque<>();

  /** The sequence number of the oldest entry in the queue. */
  private long first;

  private int capacity;

  StreamBuffer(Sampling sampling, Health health) {
    this.sampling = sampling;
    this.health = health;
  }

  Sampling sampling() {
    return sampling;
  }

  /** Whether it has never had a frame. The newest frame is always kept. */
  synchronized boolean isEmpty() {
    return queue.isEmpty();
  }

  /** Whether all its frames are earlier than that sample. */
  synchronized boolean isBefore(long time) {
    return queue.isEmpty() || queue.get(queue.size() - 1).frame.time() < time;
  }

  /** An entry to fill, outside the lock, and then to {@link #publish}. */
  Entry claim(Shape<?> shape) {
    synchronized (this) {
      for (Entry spare = spares.poll(); spare != null; spare = spares.poll()) {
        if (spare.shape.equals(shape)) {
          return spare;
        }
      }
    }
    return new Entry(shape);
  }

  /** Appends a frame, and keeps at most {@code capacity} from now on. */
  synchronized void publish(Entry entry, int capacity) {
    this.capacity = capacity;
    queue.add(entry);
    entry.references++;
    long oldestUnread = Long.MAX_VALUE;
    long oldestKept = first + queue.size() - capacity;
    for (Cursor cursor : cursors) {
      if (cursor.next < oldestKept) {
        health.dropped.addAndGet(oldestKept - cursor.next);
        cursor.next = oldestKept;
        cursor.lost = true;
      }
      oldestUnread = Math.min(oldestUnread, cursor.next);
      cursor.wake.run();
    }
    for (; queue.size() > 1 && first < oldestUnread; first++) {
      dereference(queue.remove(0));
    }
  }

  private void dereference(Entry entry) {
    if (--entry.references == 0 && queue.size() + spares.size() <= capacity) {
      spares.add(entry);
    }
  }

  /** Tells every viewer that the stage has had to drop a frame. */
  synchronized void reportLoss() {
    for (Cursor cursor : cursors) {
      cursor.lost = true;
      cursor.wake.run();
    }
  }

  /** Adds a viewer, which starts with the newest frame or after it. */
  synchronized Cursor open(Runnable wake, boolean withNewest) {
    Cursor cursor = new Cursor(wake, first + Math.max(0, queue.size() - (withNewest ? 1 : 0)));
    cursors.add(cursor);
    return cursor;
  }

  /** The entry that the viewer is reading. If it has none, it takes the next. */
  synchronized @Nullable Entry peek(Cursor cursor) {
    Entry next = cursor.reading == null ? unread(cursor) : null;
    if (next != null) {
      next.references++;
      cursor.reading = next;
      cursor.next++;
    }
    return cursor.reading;
  }

  /** The time of the viewer's next unread frame, or {@code otherwise} if it has none. */
  synchronized long nextTime(Cursor cursor, long otherwise) {
    Entry next = unread(cursor);
    return next == null ? otherwise : next.frame.time();
  }

  private @Nullable Entry unread(Cursor cursor) {
    return cursor.next < first + queue.size() ? queue.get((int) (cursor.next - first)) : null;
  }

  synchronized void release(Cursor cursor) {
    if (cursor.reading != null) {
      dereference(cursor.reading);
      cursor.reading = null;
    }
  }

  synchronized boolean takeLoss(Cursor cursor) {
    boolean lost = cursor.lost;
    cursor.lost = false;
    return lost;
  }

  synchronized void close(Cursor cursor) {
    release(cursor);
    cursors.remove(cursor);
    cursor.next = Long.MAX_VALUE;
  }

  synchronized boolean hasViewers() {
    return !cursors.isEmpty();
  }
}
