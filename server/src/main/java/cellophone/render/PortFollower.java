package cellophone.render;

import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.Tap;
import cellophone.engine.Taps;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Joins the frames of a port that may be rebuilt into one sequence, cut at the block of each
 * rebuild. That takes care because a new control module runs ahead of the rebuild's block, and an
 * old audio module plays on after it. The result does not depend on the number of threads. Unlike a
 * live stream it loses nothing, and makes the stages wait for the listener.
 */
final class PortFollower {
  /** Is called on either stage's thread, one call at a time. */
  interface Listener {
    /** The port has that shape from that sample on. Null means that there is no such port. */
    void onPort(@Nullable Shape<?> shape, long time);

    void onFrame(Frame frame);

    /** Offers the port's newest frame after each block, which may be older than the port's tap. */
    default void onBlockEnd(Frame newest) {}
  }

  /** The tap on one build of the port. */
  private final class Segment implements Tap {
    private final Shape<?> shape;

    /** Copies of the frames that the control stage made before this segment began to play. */
    private final List<Frame> early = new ArrayList<>();

    private boolean over;

    Segment(Shape<?> shape) {
      this.shape = shape;
    }

    @Override
    public void onFrame(Frame frame) {
      synchronized (PortFollower.this) {
        followRebuild();
        if (!equals(current) && !over) {
          Frame copy = shape.newFrame();
          copy.copy(frame);
          copy.stamp(frame.time(), frame.span(), frame.last());
          early.add(copy);
        } else if (!over && frame.time() < end) {
          listener.onFrame(frame);
        }
      }
    }

    @Override
    public void onBlockEnd(Frame newest, long now) {
      synchronized (PortFollower.this) {
        if (equals(current) && newest.time() < end) {
          listener.onBlockEnd(newest);
        }
      }
    }
  }

  private final Listener listener;
  private final long end;
  private final Taps.Handle handle;
  private @Nullable Segment current;
  private long blockStart;

  /** Must be made before the engine starts. Frames from the sample {@code end} on are left out. */
  PortFollower(
      Engine engine, Function<Patch, @Nullable PortRef> selector, long end, Listener listener) {
    this.listener = listener;
    this.end = end;
    blockStart = engine.time();
    handle = engine.taps().attachSelected(selector, Segment::new);
    followRebuild();
  }

  /** Must be called after each block, with the first sample of the next. */
  synchronized void afterBlock(long next) {
    followRebuild();
    blockStart = next;
  }

  private void followRebuild() {
    Segment playing = (Segment) handle.playing();
    if (Objects.equals(playing, current) || blockStart >= end) {
      return;
    }
    if (current != null) {
      current.over = true;
    }
    current = playing;
    listener.onPort(playing == null ? null : playing.shape, blockStart);
    if (playing != null) {
      for (Frame frame : playing.early) {
        if (frame.time() >= blockStart && frame.time() < end) {
          listener.onFrame(frame);
        }
      }
      playing.early.clear();
    }
  }
}
