package cellophone.api;

/**
 * What passes from module to module. A reader ramps from where it is to a frame's contents over its
 * {@link #span}, and then holds; nobody looks ahead.
 */
public abstract sealed class Frame permits Grid, Values, Partials, Notes, Audio {
  private long time;
  private int span;
  private boolean last;

  Frame() {}

  /** The sample at which it takes effect. */
  public final long time() {
    return time;
  }

  /** The samples until the next frame is expected. */
  public final int span() {
    return span;
  }

  /** Whether its source has finished with it. A synth lets the sound end after such a frame. */
  public final boolean last() {
    return last;
  }

  /** Marks the end of a finite run. The engine passes the mark on to the frames made from this. */
  public final void markLast() {
    last = true;
  }

  /** For the engine, which stamps each frame that it hands out. */
  public final void stamp(long time, int span, boolean last) {
    this.time = time;
    this.span = span;
    this.last = last;
  }

  /** Makes the contents blank. */
  public abstract void clear();

  /** Takes the contents, but not the stamp, of a frame of the same shape. */
  public abstract void copy(Frame source);
}
