package cellophone.engine;

import cellophone.api.Beats;
import cellophone.api.Clock;
import cellophone.api.Period;
import cellophone.api.Range;
import cellophone.api.Tempo;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.patch.AudioSettings;
import cellophone.patch.Follow;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Drives a live number from one value of another module's frames. It ramps over each frame's span,
 * unless it does not glide, and then smooths.
 */
final class Follower implements Period {
  private final Follow follow;
  private final RingReader<?> reader;
  private final Unit unit;
  private final int block;

  /** Set if the range is in beats. The values below then are amounts of it. */
  private final Beats.@Nullable Form form;

  private Tempo tempo;
  private double smoothing;
  private double from;
  private double to = Double.NaN;
  private long start;
  private int span;
  private double smoothed;
  private boolean moving;

  Follower(Follow follow, Unit unit, RingReader<?> reader, AudioSettings audio) {
    this.follow = follow;
    this.reader = reader;
    this.unit = unit;
    block = audio.block();
    form = follow.range() == null ? null : follow.range().form();
    tempo = audio.tempo();
    smoothing = smoothing();
  }

  private double smoothing() {
    return 1 - StrictMath.exp(-block / (follow.smooth().seconds(tempo) * tempo.sampleRate()));
  }

  boolean followsTempo() {
    return follow.isInBeats();
  }

  /** Takes another tempo, and returns the value at it; NaN if that does not depend on the tempo. */
  double retime(Tempo current) {
    tempo = current;
    smoothing = follow.smooth().beats() == null ? smoothing : smoothing();
    return form == null || Double.isNaN(to) ? Double.NaN : inUnit(smoothed);
  }

  private double inUnit(double amount) {
    return form == null ? amount : form.toUnit(amount, unit, tempo);
  }

  private double amount(double value) {
    return form == null ? value : Math.min(Range.ANY.max(), form.fromUnit(value, unit, tempo));
  }

  /** Its value as a grid, if that is in beats and moves only in steps. */
  @Nullable Period period() {
    return form != null && !follow.glide() && smoothing == 1 && !Double.isNaN(to) ? this : null;
  }

  @Override
  public double length() {
    return form != null && form.isRate() ? 1 / smoothed : smoothed;
  }

  @Override
  public boolean inBars() {
    return form != null && form.inBars();
  }

  boolean reads(RingReader<?> other) {
    return reader.equals(other);
  }

  /** Clamps a value to the follower's range, for use until the first frame arrives. */
  double nearest(double value) {
    Follow.Span range = follow.range();
    return range == null
        ? value
        : inUnit(
            Math.max(
                Math.min(range.from(), range.to()),
                Math.min(Math.max(range.from(), range.to()), amount(value))));
  }

  /** Makes the smoothing start from a value that a command had set. */
  void resumeFrom(double value) {
    smoothed = amount(value);
    moving = !Double.isNaN(to);
  }

  /**
   * Discards unread frames when a voice restarts. A smoothing follower keeps its value, which gives
   * a portamento.
   */
  void restart() {
    while (reader.pending() != Clock.NEVER) {
      reader.take();
    }
    to = smoothing == 1 ? Double.NaN : to;
  }

  /** Whether any frame acts on its own sample. */
  boolean jumps() {
    return follow.timing() != Follow.Timing.NEXT_BLOCK;
  }

  long pending() {
    return moving ? 0 : reader.pending();
  }

  /**
   * The sample of the next frame that is not to wait for the next block; {@code NEVER} if there is
   * none.
   */
  long pendingJump() {
    boolean prompt =
        Double.isNaN(to) ? jumps() : follow.timing() == Follow.Timing.ON_SAMPLE && smoothing == 1;
    return prompt ? reader.pending() : Clock.NEVER;
  }

  /**
   * Reads the frames up to {@code now} that do not wait, and returns the value; NaN if there were
   * none.
   */
  double jump(long now) {
    double value = Double.NaN;
    for (long time = pendingJump(); time <= now; time = pendingJump()) {
      take(time);
      smoothed = Double.isNaN(to) ? smoothed : to;
      value = inUnit(to);
    }
    return value;
  }

  private void take(long time) {
    Values frame = (Values) reader.take();
    double next = follow.map(frame.get(follow.index()));
    if (Double.isFinite(next)) {
      boolean first = Double.isNaN(to);
      from = first ? next : rampAt(time);
      smoothed = first ? next : smoothed;
      to = next;
      start = time;
      span = follow.glide() && follow.timing() != Follow.Timing.ON_SAMPLE ? frame.span() : 0;
    }
  }

  /**
   * Reads the frames before {@code now}, and returns the value. It is NaN until the first frame.
   */
  double advance(long now) {
    for (long time = reader.pending(); time < now; time = reader.pending()) {
      take(time);
    }
    if (Double.isNaN(to)) {
      return to;
    }
    double target = rampAt(now);
    boolean arrived =
        smoothing == 1 || Math.abs(target - smoothed) <= 1e-9 * (1 + Math.abs(target));
    smoothed = arrived ? target : smoothed + (target - smoothed) * smoothing;
    moving = smoothed != to;
    return inUnit(smoothed);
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

  private double rampAt(long time) {
    return time - start >= span ? to : from + (to - from) * (time - start) / span;
  }
}
