package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.patch.Parameter;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A live number. Ramps and followed values move it at the start of each block. */
final class Knob implements Param, Control {
  private final double initial;
  private Parameter.Dial dial;
  private double value;

  // The ramp. Its target is not clamped, since a rebuild that is on its way may widen the range.
  private double from;
  private double target;
  private long start = -1;
  private long length;

  private @Nullable Follower follower;
  private boolean byHand;
  private long version;
  private volatile double shown;
  private volatile long serial;

  Knob(Parameter.Dial dial) {
    this.dial = dial;
    initial = dial.value();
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
  public boolean apply(Order order, long now) {
    boolean changed = false;
    from = value;
    start = now;
    if (order.command.change() instanceof Command.Move move) {
      byHand = true;
      target = move.value();
      length = move.samples();
      changed = length == 0 && set(target);
    } else {
      byHand = false;
      target = value;
      length = ((Command.Rejoin) order.command.change()).samples();
      if (follower != null) {
        follower.rejoin(value);
      }
    }
    version++;
    long newest = Math.max(order.serial, serial);
    serial = newest;
    return changed;
  }

  /**
   * Takes over from the knob of that name before a rebuild, which may be this very one. What was
   * set by hand stays, unless the patch's own value has changed since.
   *
   * @param request the serial of the request for the rebuild
   */
  void inherit(Knob old, Parameter.Dial declared, long request) {
    boolean stays = old.dial.value().equals(declared.value()) || old.serial > request;
    dial = declared;
    from = old.from;
    target = old.target;
    start = old.start;
    length = stays ? old.length : 0;
    byHand = stays && old.byHand;
    set(!stays ? declared.value() : byHand && length == 0 ? target : old.value);
    serial = old.serial;
  }

  /** Follows that, or nothing. One that follows as before stays in the hand that took it over. */
  void follow(@Nullable Follower next, boolean asBefore) {
    follower = next;
    if (!asBefore) {
      byHand = false;
      length = 0;
      set(next == null ? dial.value() : next.nearest(value));
    }
  }

  boolean isByHand() {
    return byHand;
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
  boolean isRestless() {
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
      target = byHand || Double.isNaN(followed) ? target : followed;
      double share = (double) (blockStart - start) / length;
      length = share < 1 ? length : 0;
      return set(share < 1 ? along(share) : target);
    }
    return !byHand && !Double.isNaN(followed) && set(followed);
  }

  /** A ramp moves as the parameter's fader would. */
  private double along(double share) {
    Range range = dial.type().range();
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
    value = dial.type().range().clamp(wanted);
    shown = value;
    version += value == before ? 0 : 1;
    return value != before;
  }

  @Override
  public Reading read() {
    long newest = serial;
    return new Reading(shown, byHand, newest);
  }

  void save(ByteBuffer out) {
    out.putDouble(value)
        .putDouble(from)
        .putDouble(target)
        .putLong(start)
        .putLong(length)
        .put((byte) (byHand ? 1 : 0));
  }

  /** Unless a command has set it since the snapshot's time. */
  void load(ByteBuffer in, long time) {
    if (start < time) {
      set(in.getDouble());
      from = in.getDouble();
      target = in.getDouble();
      start = in.getLong();
      length = in.getLong();
      byHand = in.get() != 0;
    }
  }
}
