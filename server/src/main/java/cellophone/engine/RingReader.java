package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.patch.AudioSettings;
import cellophone.patch.PortRef;
import com.lmax.disruptor.Sequence;
import org.jspecify.annotations.Nullable;

/** One reader's place in a ring. It holds on to the frame that it took last. */
final class RingReader<F extends Frame> {
  private final FrameRing<F> ring;
  private final PortRef source;
  private final Node writingNode;
  private final Route route;
  private final int delay;
  private final Sequence released = new Sequence(Long.MAX_VALUE);
  private @Nullable Node readingNode;
  private F frame;
  private long held;

  /** The sample from which it reads. Writing this hands the link to the reader's thread. */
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
    frame = blank;
    delay = route.delay(audio);
  }

  /**
   * On the writer's thread.
   *
   * @param replay whether the newest frame is to arrive again
   */
  void open(long now, boolean replay) {
    long newest = ring.cursor();
    frame = ring.get(newest);
    held = replay ? newest - 1 : newest;
    released.set(newest - 1);
    since = now;
  }

  /** On the reader's thread. It no longer holds the writer back. */
  void close() {
    since = Clock.NEVER;
    readingNode = null;
    released.set(Long.MAX_VALUE);
  }

  /** When the next frame takes effect; never, if there is none yet. */
  long pending() {
    long from = since;
    return from == Clock.NEVER || held == ring.cursor()
        ? Clock.NEVER
        : Math.max(ring.get(held + 1).time(), from) + delay;
  }

  /** The frames that a reader on the writer's own thread has yet to take; else 0. */
  int unread() {
    return since == Clock.NEVER || route == Route.AHEAD ? 0 : (int) (ring.cursor() - held);
  }

  /** Leaves such a reader so many of the newest frames. */
  void setUnread(int unread) {
    if (since != Clock.NEVER && route != Route.AHEAD) {
      held = ring.cursor() - unread;
      frame = ring.get(held);
      released.set(held - 1);
    }
  }

  /** The same, where those frames keep their own times. */
  void resume(int unread) {
    setUnread(unread);
    since = 0;
  }

  F take() {
    frame = ring.get(++held);
    released.set(held - 1);
    return frame;
  }

  F frame() {
    return frame;
  }

  long released() {
    return released.get();
  }

  /** Tells a reader on the writer's own thread that there is a frame. */
  void wakeReader() {
    if (route == Route.DIRECT && readingNode != null) {
      readingNode.reschedule();
    }
  }

  /** Asks a writer on the reader's own thread for a step. */
  void step(long time) {
    if (route == Route.DIRECT) {
      writingNode.stepAt(time);
    }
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
