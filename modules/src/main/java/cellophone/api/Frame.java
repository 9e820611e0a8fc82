package cellophone.api;

/**
 * The data that passes from module to module. A reader ramps from its current values to the frame's
 * over the frame's {@link #span}, and then holds them until the next frame arrives.
 */
public abstract sealed class Frame permits Grid, Values, Partials, Notes, Audio {
  private long time;
  private int span;
  private boolean last;
  private boolean settled;

  Frame() {}

  /** The sample at which the frame takes effect. */
  public final long time() {
    return time;
  }

  /** The samples until the next frame is expected. */
  public final int span() {
    return span;
  }

  /** Whether this is the last frame of a finite run. A synth fades out after it. */
  public final boolean last() {
    return last;
  }

  /**
   * Marks the end of a finite run. The engine passes the mark on to frames that are computed from
   * this one.
   */
  public final void markLast() {
    last = true;
  }

  /**
   * Whether the source has come to rest on this frame, as a sensor does when it times out, so that
   * no further frame is expected. A module that averages over frames should then give the result
   * that endless repeats of this frame would give.
   */
  public final boolean settled() {
    return settled;
  }

  /**
   * Marks the frame as {@link #settled}. The engine passes the mark on through modules that have
   * neither a clock nor an audio port, once all their inputs have it.
   */
  public final void markSettled() {
    settled = true;
  }

  /**
   * Sets the time, the span and {@link #last}, and clears {@link #settled}. The engine calls this
   * for each frame that it gives out.
   */
  public final void stamp(long time, int span, boolean last) {
    this.time = time;
    this.span = span;
    this.last = last;
    settled = false;
  }

  /** Zeroes the contents. */
  public abstract void clear();

  /** Copies the contents of a frame of the same shape, but not its time, span or marks. */
  public abstract void copy(Frame source);
}
