package cellophone.engine;

import cellophone.api.Beats;
import cellophone.api.Clock;
import cellophone.api.Param;
import cellophone.api.Period;
import cellophone.api.Range;
import cellophone.api.Tempo;
import cellophone.api.Unit;
import cellophone.patch.Parameter;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The current value of a live number. Ramps and followers move it at the start of each block, but a
 * follower without a glide, and a change of tempo, on any sample.
 */
final class LiveNumber implements Param, LiveParameter {
  private static final VarHandle PUBLISHED = handle("published");
  private static final VarHandle PUBLISHED_TARGET = handle("publishedTarget");

  private final double initial;
  private final Ramp ramp = new Ramp();
  private Parameter.Numeric numeric;
  private Range range;
  private double value;

  // The ends of the ramp. Its target is not clamped, since a pending rebuild may widen the range.
  private double from;
  private double target;

  /** Set if the value, or the target of its ramp, is in beats. */
  private @Nullable Beats beats;

  /** It is kept up to date only while the number {@linkplain #followsTempo follows it}. */
  private Tempo tempo;

  private @Nullable Follower follower;

  /** Whether a command has set the value, so that the follower is ignored. */
  private boolean overridden;

  /** Whether the range has changed the value, which then is not the beats that were asked for. */
  private boolean clamped;

  /** Whether the module needs a tick on the sample at which a ramp begins. */
  private boolean ticksAtRamp;

  private long version;
  private volatile double published;
  private volatile double publishedTarget = Double.NaN;
  private volatile @Nullable Beats publishedBeats;
  private volatile long serial;

  LiveNumber(Parameter.Numeric numeric) {
    this.numeric = numeric;
    range = numeric.type().range();
    initial = numeric.value();
    tempo = numeric.tempo();
    setBeats(numeric.beats());
    target = initial;
    set(initial);
  }

  private static VarHandle handle(String field) {
    try {
      return MethodHandles.lookup().findVarHandle(LiveNumber.class, field, double.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(field, e);
    }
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
  public @Nullable Period period() {
    if (ramp.isRunning() || clamped || value <= 0) {
      return null;
    }
    return follower == null || overridden ? beats : follower.period();
  }

  @Override
  public Tempo tempo() {
    return tempo;
  }

  @Override
  public boolean accepts(Command command) {
    return command.change() instanceof Command.SetNumber
        || command.change() instanceof Command.ResumeFollowing;
  }

  /** The caller has passed the tempo at that sample to {@link #retime}. */
  @Override
  public boolean apply(ScheduledCommand scheduled, long now) {
    boolean changed = ticksAtRamp || followsTempo();
    from = value;
    if (scheduled.command.change() instanceof Command.SetNumber set) {
      overridden = true;
      setBeats(numeric.type().unit().takesBeats() ? set.beats() : null);
      target = inUnit(beats, set.value());
      ramp.begin(now, set.samples(), set.over(), tempo);
      changed |= !ramp.isRunning() && (set(target) || beats != null);
    } else {
      Command.ResumeFollowing resume = (Command.ResumeFollowing) scheduled.command.change();
      overridden = false;
      setBeats(null);
      target = value;
      ramp.begin(now, resume.samples(), resume.over(), tempo);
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

  /** Sets the value as a command would, for the module that the number belongs to. */
  void override(double wanted, long now) {
    overridden = true;
    target = wanted;
    ramp.begin(now, 0, null, tempo);
    set(wanted);
  }

  /** For a module that calls {@link #meanOver}. */
  void tickAtRamps() {
    ticksAtRamp = true;
  }

  /** The sample at which the ramp is over; {@code NEVER} if there is none. */
  long rampEnd() {
    return ramp.isRunning() ? ramp.end(tempo) : Clock.NEVER;
  }

  /** The mean from one sample to a later one, as if the ramp moved with every sample. */
  double meanOver(long first, long end) {
    if (!ramp.isRunning()) {
      return value;
    }
    double share = (ramp.share(first, tempo) + ramp.share(end, tempo)) / 2;
    return range.clamp(share < 1 ? numeric.ramp(from, target, share) : target);
  }

  /**
   * Carries over the state that this parameter had before a rebuild; {@code old} may be this
   * object. A value that a command set is kept, unless the rebuild changes the patch's value and
   * was requested after that command.
   *
   * @param request the serial of the rebuild request
   */
  void inherit(LiveNumber old, Parameter.Numeric declared, long request) {
    boolean stays =
        old.numeric.given().equals(declared.given()) || old.serial > request || old.isAt(declared);
    numeric = declared;
    range = declared.type().range();
    tempo = old.tempo;
    from = old.from;
    target = old.target;
    ramp.copy(old.ramp);
    overridden = stays && old.overridden;
    if (stays) {
      setBeats(declared.type().unit().takesBeats() ? old.beats : null);
      set(ramp.isRunning() ? old.value : inUnit(beats, overridden ? target : old.value));
    } else {
      takePatchValue();
    }
    serial = old.serial;
  }

  /** Whether the patch's value is the one that a command has set or ramps to, as after a save. */
  private boolean isAt(Parameter.Numeric declared) {
    return overridden
        && (beats == null
            ? declared.beats() == null && (float) target == declared.value().floatValue()
            : beats.equals(declared.beats()));
  }

  private void takePatchValue() {
    ramp.stop();
    setBeats(numeric.beats());
    set(inUnit(beats, numeric.value()));
  }

  /**
   * Sets the follower, or null for none. If the patch follows the same source {@code asBefore}, a
   * command's override stays in force.
   */
  void follow(@Nullable Follower next, boolean asBefore) {
    follower = next;
    if (next != null) {
      next.retime(tempo);
    }
    if (asBefore) {
      return;
    } else if (next == null && isAt(numeric)) {
      return;
    }
    overridden = false;
    if (next == null) {
      takePatchValue();
    } else {
      ramp.stop();
      setBeats(null);
      set(next.nearest(value));
    }
  }

  Unit unit() {
    return numeric.type().unit();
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

  /** Whether a ramp, a follower or the tempo may change the value. */
  boolean isMoving() {
    return ramp.isRunning() || follower != null || beats != null;
  }

  /** Whether the value, its ramp or its follower counts in beats. */
  boolean followsTempo() {
    return beats != null || ramp.beats > 0 || (follower != null && follower.followsTempo());
  }

  /** Takes the tempo that is in force now, and returns whether the value changed. */
  @SuppressWarnings("ReferenceEquality") // a stretch is never changed, only replaced
  boolean retime(Tempo current) {
    if (current == tempo) {
      return false;
    }
    tempo = current;
    // A grid may have moved, even if the value has not.
    version++;
    double followed = follower == null ? Double.NaN : follower.retime(current);
    if (beats != null) {
      target = inUnit(beats, target);
      return !ramp.isRunning() && set(target);
    }
    return takeFollowed(followed);
  }

  /**
   * The sample of the next change, which is applied after its block ends; {@code NEVER} if there is
   * none.
   */
  long pending() {
    return ramp.isRunning() ? 0 : follower == null ? Clock.NEVER : follower.pending();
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
    return follower != null && follower.jumps() && takeFollowed(follower.jump(now));
  }

  /** Moves the ramp or the follower on to this block, and returns whether the value changed. */
  boolean advance(long blockStart) {
    double followed = follower == null ? Double.NaN : follower.advance(blockStart);
    if (!ramp.isRunning()) {
      return takeFollowed(followed);
    }
    target = overridden || Double.isNaN(followed) ? target : followed;
    double share = ramp.share(blockStart, tempo);
    if (share < 1) {
      return set(numeric.ramp(from, target, share));
    }
    ramp.stop();
    // A clock in beats goes back on its grid now, even if its rate is the same.
    return set(target) || followsTempo();
  }

  private boolean takeFollowed(double followed) {
    return !ramp.isRunning() && !overridden && !Double.isNaN(followed) && set(followed);
  }

  private double inUnit(@Nullable Beats given, double otherwise) {
    return given == null ? otherwise : given.in(numeric.type().unit(), tempo);
  }

  private void setBeats(@Nullable Beats next) {
    beats = next;
    publishedBeats = next;
  }

  private boolean set(double wanted) {
    double before = value;
    value = range.clamp(wanted);
    clamped = Math.abs(value - wanted) > 1e-12 * Math.abs(wanted);
    // A volatile store would stall for every store before it, in each block of a follower.
    PUBLISHED.setRelease(this, value);
    publishRamp();
    version += value == before ? 0 : 1;
    return value != before;
  }

  private void publishRamp() {
    PUBLISHED_TARGET.setRelease(this, ramp.isRunning() ? target : Double.NaN);
  }

  @Override
  public ParameterValue read() {
    return new ParameterValue(published, overridden, publishedTarget, publishedBeats);
  }

  /** What concerns beats comes last, and only if there is any, as in the first release. */
  @SuppressWarnings("EnumOrdinal") // the order of the forms is fixed
  void save(ByteBuffer out) {
    out.putDouble(value)
        .putDouble(from)
        .putDouble(target)
        .putLong(ramp.start)
        .putLong(ramp.samples)
        .put((byte) (overridden ? 1 : 0));
    if (beats != null || ramp.beats > 0) {
      out.putDouble(beats == null ? 0 : beats.amount())
          .put((byte) (beats == null ? -1 : beats.form().ordinal()))
          .putDouble(ramp.beats)
          .putDouble(ramp.startBeat);
    }
  }

  /**
   * Decodes a saved value and its ramp. The result restores them on the stage's thread, unless a
   * command has set them since the snapshot's time.
   */
  @SuppressWarnings("EnumOrdinal") // the order of the forms is fixed
  Runnable prepareLoad(ByteBuffer in, long time) {
    double savedValue = in.getDouble();
    double savedFrom = in.getDouble();
    double savedTarget = in.getDouble();
    Ramp savedRamp = new Ramp();
    savedRamp.start = in.getLong();
    savedRamp.samples = in.getLong();
    boolean wasOverridden = in.get() != 0;
    double amount = in.hasRemaining() ? in.getDouble() : 0;
    int form = in.hasRemaining() ? in.get() : -1;
    Beats savedBeats = form < 0 ? null : new Beats(amount, Beats.Form.values()[form]);
    savedRamp.beats = in.hasRemaining() ? in.getDouble() : 0;
    savedRamp.startBeat = in.hasRemaining() ? in.getDouble() : 0;
    return () -> {
      if (ramp.start < time) {
        from = savedFrom;
        target = savedTarget;
        ramp.copy(savedRamp);
        overridden = wasOverridden;
        setBeats(savedBeats);
        set(savedValue);
      }
    };
  }
}
