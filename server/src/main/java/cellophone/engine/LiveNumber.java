package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.patch.Parameter;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A live number. Ramps and followed values move it at the start of each block. */
final class LiveNumber implements Param, LiveParameter {
  private final double initial;
  private Parameter.Numeric numeric;
  private double value;

  // The ramp. Its target is not clamped, since a rebuild that is on its way may widen the range.
  private double from;
  private double target;
  private long start = -1;
  private long length;

  private @Nullable Follower follower;
  private boolean overridden;
  private long version;
  private volatile double published;
  private volatile long serial;

  LiveNumber(Parameter.Numeric numeric) {
    this.numeric = numeric;
    initial = numeric.value();
    target = initial;
    set(initial);
  }

  @Override
  public double value() {
    return value;
  }

  @Override
  public double initial() {
    return initial;
  }

  @Override
  public boolean apply(ScheduledCommand scheduled, long now) {
    boolean changed = false;
    from = value;
    start = now;
    if (scheduled.command.change() instanceof Command.SetNumber set) {
      overridden = true;
      target = set.value();
      length = set.samples();
      changed = length == 0 && set(target);
    } else {
      overridden = false;
      target = value;
      length = ((Command.ResumeFollowing) scheduled.command.change()).samples();
      if (follower != null) {
        follower.resumeFrom(value);
      }
    }
    version++;
    long newest = Math.max(scheduled.serial, serial);
    serial = newest;
    return changed;
  }

  /**
   * Takes over from the knob of that name before a rebuild, which may be this very one. What was
   * set by hand stays, unless the patch's own value has changed since.
   *
   * @param request the serial of the request for the rebuild
   */
  void inherit(LiveNumber old, Parameter.Numeric declared, long request) {
    boolean stays = old.numeric.value().equals(declared.value()) || old.serial > request;
    numeric = declared;
    from = old.from;
    target = old.target;
    start = old.start;
    length = stays ? old.length : 0;
    overridden = stays && old.overridden;
    set(!stays ? declared.value() : overridden && length == 0 ? target : old.value);
    serial = old.serial;
  }

  /** Follows that, or nothing. One that follows as before stays in the hand that took it over. */
  void follow(@Nullable Follower next, boolean asBefore) {
    follower = next;
    if (!asBefore) {
      overridden = false;
      length = 0;
      set(next == null ? numeric.value() : next.nearest(value));
    }
  }

  boolean isOverridden() {
    return overridden;
  }

  @Override
  public long version() {
    return version;
  }

  /** Its source starts over with it, so it takes the next value without a ramp. */
  void restart() {
    if (follower != null) {
      follower.restart();
    }
  }

  /** Whether it may move without a command. */
  boolean isMoving() {
    return length > 0 || follower != null;
  }

  /** The earliest sample whose block it needs to see the end of; never, if it is at rest. */
  long pending() {
    return length > 0 ? 0 : follower == null ? Clock.NEVER : follower.pending();
  }

  /** Returns whether the value has changed. */
  boolean advance(long blockStart) {
    double followed = follower == null ? Double.NaN : follower.advance(blockStart);
    if (length > 0) {
      target = overridden || Double.isNaN(followed) ? target : followed;
      double share = (double) (blockStart - start) / length;
      length = share < 1 ? length : 0;
      return set(share < 1 ? along(share) : target);
    }
    return !overridden && !Double.isNaN(followed) && set(followed);
  }

  /** A ramp moves as the parameter's fader would. */
  private double along(double share) {
    Range range = numeric.type().range();
    Range.Curve curve = range.curve();
    if (curve == Range.Curve.FADER) {
      double first = curve.fraction(range.low(), range.high(), from);
      double last = curve.fraction(range.low(), range.high(), target);
      return curve.between(range.low(), range.high(), first + (last - first) * share);
    }
    return (from > 0 && target > 0 ? curve : Range.Curve.LINEAR).between(from, target, share);
  }

  private boolean set(double wanted) {
    double before = value;
    value = numeric.type().range().clamp(wanted);
    published = value;
    version += value == before ? 0 : 1;
    return value != before;
  }

  @Override
  public ParameterValue read() {
    long newest = serial;
    return new ParameterValue(published, overridden, newest);
  }

  void save(ByteBuffer out) {
    out.putDouble(value)
        .putDouble(from)
        .putDouble(target)
        .putLong(start)
        .putLong(length)
        .put((byte) (overridden ? 1 : 0));
  }

  /** Unless a command has set it since the snapshot's time. */
  void load(ByteBuffer in, long time) {
    if (start < time) {
      set(in.getDouble());
      from = in.getDouble();
      target = in.getDouble();
      start = in.getLong();
      length = in.getLong();
      overridden = in.get() != 0;
    }
  }
}
