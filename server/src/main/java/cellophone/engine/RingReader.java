package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.patch.AudioSettings;
import cellophone.patch.PortRef;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One reader's position in a {@link FrameRing}. The frame that it took last stays valid until it
 * takes the next.
 */
final class RingReader<F extends Frame> {
  private final FrameRing<F> ring;
  private final PortRef source;
  private final Node writingNode;
  private final Route route;
  private final int delay;
  private final int block;

  /** The last slot that the writer may overwrite. */
  private final AtomicLong released = new AtomicLong(Long.MAX_VALUE);

  private @Nullable Node readingNode;
  private final F blank;
  private long held;

  /**
   * The sequence of the frame that was taken last; negative before it is open. A reference would
   * cost the collector a memory fence for each frame.
   */
  private long current = -1;

  /** The sample from which it reads. Writing this field publishes the reader to its own thread. */
  private volatile long since = Clock.NEVER;

  RingReader(
      FrameRing<F> ring,
      PortRef source,
      Node writingNode,
      Route route,
      Node readingNode,
      F blank,
      AudioSettings audio) {
    this.writingNode = writingNode;
    this.ring = ring;
    this.source = source;
    this.route = route;
    this.readingNode = readingNode;
    this.blank = blank;
    delay = route.delay(audio);
    block = audio.block();
  }

  /**
   * Starts reading. Called on the writer's thread.
   *
   * @param replay whether the newest frame counts as unread
   */
  void open(long now, boolean replay) {
    long newest = ring.cursor();
    current = newest;
    held = replay ? newest - 1 : newest;
    released.lazySet(newest - 1);
    since = now;
  }

  /** Stops reading, so that the writer no longer waits for it. Called on the reader's thread. */
  void close() {
    since = Clock.NEVER;
    readingNode = null;
    released.lazySet(Long.MAX_VALUE);
  }

  /** The sample at which the next frame takes effect; {@code NEVER} if there is none yet. */
  long pending() {
    long from = since;
    return from == Clock.NEVER || held == ring.cursor() ? Clock.NEVER : nextTime(from);
  }

  private long nextTime(long from) {
    long time = Math.max(ring.get(held + 1).time(), from);
    return route == Route.LOOPED ? (time / block + 1) * block : time + delay;
  }

  /** The number of unread frames, for a reader on the writer's thread; else 0. */
  int unread() {
    return since == Clock.NEVER || route == Route.AHEAD ? 0 : (int) (ring.cursor() - held);
  }

  /** Marks that many of the newest frames as unread, for a reader on the writer's thread. */
  void setUnread(int unread) {
    if (since != Clock.NEVER && route != Route.AHEAD) {
      held = ring.cursor() - unread;
      current = held;
      released.lazySet(held - 1);
    }
    if (route == Route.ON_SAMPLE && readingNode != null) {
      readingNode.inlets().onRestored();
    }
  }

  /** Like {@link #setUnread}, for frames from a snapshot, which keep their own times. */
  void resume(int unread) {
    setUnread(unread);
    since = 0;
  }

  F take() {
    current = ++held;
    released.lazySet(held - 1);
    return ring.get(held);
  }

  /** Takes all the frames that are due by that sample, and returns how many there were. */
  int takeAll(long now) {
    long from = since;
    long before = held;
    long newest = from == Clock.NEVER ? held : ring.cursor();
    while (held != newest && nextTime(from) <= now) {
      held++;
    }
    if (held != before) {
      current = held;
      released.lazySet(held - 1);
    }
    return (int) (held - before);
  }

  F frame() {
    return current < 0 ? blank : ring.get(current);
  }

  long released() {
    return released.get();
  }

  /** Schedules a tick for the reading module, if it reads on the frame's sample. */
  void wakeReader() {
    if (isPrompt() && readingNode != null && readingNode.inlets().onFrame()) {
      readingNode.reschedule();
    }
  }

  /** Asks the writing module to step at that sample, if its frame would be read on that sample. */
  void step(long time) {
    if (isPrompt()) {
      writingNode.stepAt(time);
    }
  }

  private boolean isPrompt() {
    return route == Route.DIRECT || route == Route.ON_SAMPLE;
  }

  FrameRing<F> ring() {
    return ring;
  }

  PortRef source() {
    return source;
  }

  Route route() {
    return route;
  }
}
