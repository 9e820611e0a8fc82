package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Param;
import cellophone.patch.Parameter;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The current value of a live number. Ramps and followers move it at the start of each block, but a
 * follower without a glide on any sample.
 */
final class LiveNumber implements Param, LiveParameter {
  private final double initial;
  private Parameter.Numeric numeric;
  private double value;

  // The ramp. Its target is not clamped, since a pending rebuild may widen the range.
  private double from;
  private double target;
  private long start = -1;
  private long length;

  private @Nullable Follower follower;

  /** Whether a command has set the value, so that the follower is ignored. */
  private boolean overridden;

  private long version;
  private volatile double published;
  private volatile double publishedTarget = Double.NaN;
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
  public boolean accepts(Command command) {
    return command.change() instanceof Command.SetNumber
        || command.change() instanceof Command.ResumeFollowing;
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
    publishRamp();
    version++;
    long newest = Math.max(scheduled.serial, serial);
    serial = newest;
    return changed;
  }

  /**
   * Carries over the state that this parameter had before a rebuild; {@code old} may be this
   * object. A value that a command set is kept, unless the rebuild changes the patch's value and
   * was requested after that command.
   *
   * @param request the serial of the rebuild request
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

  /**
   * Sets the follower, or null for none. If the patch follows the same source {@code asBefore}, a
   * command's override stays in force.
   */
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

  /** Called when a voice restarts, so that the next followed value is taken without a ramp. */
  void restart() {
    if (follower != null) {
      follower.restart();
    }
  }

  /** Whether a ramp or a follower may change the value. */
  boolean isMoving() {
    return length > 0 || follower != null;
  }

  /**
   * The sample of the next change, which is applied after its block ends; {@code NEVER} if there is
   * none.
   */
  long pending() {
    return length > 0 ? 0 : follower == null ? Clock.NEVER : follower.pending();
  }

  /**
   * The sample of the next followed frame that acts on its own sample; {@code NEVER} if there is
   * none.
   */
  long pendingJump() {
    return follower != null && follower.jumps() ? follower.pendingJump() : Clock.NEVER;
  }

  /** Takes such frames up to that sample, and returns whether the value changed. */
  boolean jump(long now) {
    double followed = follower != null && follower.jumps() ? follower.jump(now) : Double.NaN;
    return length == 0 && !overridden && !Double.isNaN(followed) && set(followed);
  }

  /** Moves the ramp or the follower on to this block, and returns whether the value changed. */
  boolean advance(long blockStart) {
    double followed = follower == null ? Double.NaN : follower.advance(blockStart);
    if (length > 0) {
      target = overridden || Double.isNaN(followed) ? target : followed;
      double share = (double) (blockStart - start) / length;
      length = share < 1 ? length : 0;
      return set(share < 1 ? numeric.ramp(from, target, share) : target);
    }
    return !overridden && !Double.isNaN(followed) && set(followed);
  }

  private boolean set(double wanted) {
    double before = value;
    value = numeric.type().range().clamp(wanted);
    published = value;
    publishRamp();
    version += value == before ? 0 : 1;
    return value != before;
  }

  private void publishRamp() {
    publishedTarget = length > 0 ? target : Double.NaN;
  }

  @Override
  public ParameterValue read() {
    return new ParameterValue(published, overridden, publishedTarget);
  }

  void save(ByteBuffer out) {
    out.putDouble(value)
        .putDouble(from)
        .putDouble(target)
        .putLong(start)
        .putLong(length)
        .put((byte) (overridden ? 1 : 0));
  }

  /** Restores the value and the ramp, unless a command has set them since the snapshot's time. */
  void load(ByteBuffer in, long time) {
    if (start < time) {
      set(in.getDouble());
      from = in.getDouble();
      target = in.getDouble();
      start = in.getLong();
      length = in.getLong();
      overridden = in.get() != 0;
      publishRamp();
    }
  }
}
