package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Values;
import cellophone.patch.AudioSettings;
import cellophone.patch.Follow;
import java.nio.ByteBuffer;

/** Turns one value of a module's frames into a parameter's. It ramps over each frame's span. */
final class Follower {
  private final Follow follow;
  private final RingReader<?> link;
  private final double smoothing;
  private double from;
  private double to = Double.NaN;
  private long start;
  private int span;
  private double smoothed;
  private boolean moving;

  Follower(Follow follow, RingReader<?> link, AudioSettings audio) {
    this.follow = follow;
    this.link = link;
    smoothing = 1 - StrictMath.exp(-audio.block() / (follow.smooth() * audio.rate()));
  }

  boolean reads(RingReader<?> other) {
    return link.equals(other);
  }

  /** What to use until the first frame comes. */
  double nearest(double value) {
    Follow.Span range = follow.range();
    return range == null
        ? value
        : Math.max(
            Math.min(range.from(), range.to()),
            Math.min(Math.max(range.from(), range.to()), value));
  }

  /** Goes on from a value that was set by hand. */
  void resumeFrom(double value) {
    smoothed = value;
    moving = !Double.isNaN(to);
  }

  /** One that smooths goes on from where it is, which makes a portamento. */
  void restart() {
    while (link.pending() != Clock.NEVER) {
      link.take();
    }
    to = smoothing == 1 ? Double.NaN : to;
  }

  long pending() {
    return moving ? 0 : link.pending();
  }

  /** Reads the frames before that sample. NaN until there has been one. */
  double advance(long now) {
    for (long time = link.pending(); time < now; time = link.pending()) {
      Values frame = (Values) link.take();
      double next = follow.map(frame.get(follow.index()));
      if (Double.isFinite(next)) {
        boolean first = Double.isNaN(to);
        from = first ? next : line(time);
        smoothed = first ? next : smoothed;
        to = next;
        start = time;
        span = frame.span();
      }
    }
    if (Double.isNaN(to)) {
      return to;
    }
    double aim = line(now);
    boolean there = smoothing == 1 || Math.abs(aim - smoothed) <= 1e-9 * (1 + Math.abs(aim));
    smoothed = there ? aim : smoothed + (aim - smoothed) * smoothing;
    moving = smoothed != to;
    return smoothed;
  }

  void save(ByteBuffer out) {
    out.putDouble(from)
        .putDouble(to)
        .putLong(start)
        .putInt(span)
        .putDouble(smoothed)
        .put((byte) (moving ? 1 : 0));
  }

  void load(ByteBuffer in) {
    from = in.getDouble();
    to = in.getDouble();
    start = in.getLong();
    span = in.getInt();
    smoothed = in.getDouble();
    moving = in.get() != 0;
  }

  private double line(long time) {
    return time - start >= span ? to : from + (to - from) * (time - start) / span;
  }
}
