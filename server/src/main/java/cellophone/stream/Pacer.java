package cellophone.stream;

import cellophone.api.Frame;

/** Thins a port's frames to a rate. Only the port's stage calls it. */
final class Pacer {
  private final double interval;
  private double nextDue = Double.NEGATIVE_INFINITY;

  /** Whether the port's newest frame has not been passed on. */
  private boolean behind;

  /** The interval is in samples. At 0 every frame passes, and none is ever repeated. */
  Pacer(double interval) {
    this.interval = interval;
    behind = interval > 0;
  }

  /** Whether a frame that has just been published is due. */
  boolean offer(Frame frame) {
    behind = interval > 0;
    // One sample of slack, since a source at exactly this rate rounds its times.
    return !behind || frame.time() + 1 >= nextDue;
  }

  /** Whether a frame that was skipped is due after all, because no newer one is expected soon. */
  boolean wantsSkipped(Frame newest, long now) {
    boolean nextIsFar = now > newest.time() + newest.span() || newest.span() > 2 * interval;
    return behind && now >= nextDue && nextIsFar;
  }

  /** Records that the newest frame has been passed on, stamped with that sample. */
  void passed(long time) {
    behind = false;
    nextDue = Math.max(nextDue, time - interval / 2) + interval;
  }
}
