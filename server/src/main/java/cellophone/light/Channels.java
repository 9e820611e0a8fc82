package cellophone.light;

import static java.util.Objects.requireNonNull;

import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.engine.ParameterValue;
import cellophone.patch.ModulePlan;
import cellophone.patch.PortRef;
import cellophone.patch.StreamStyle;
import cellophone.stream.PlaybackClock;
import cellophone.stream.Streams;
import cellophone.stream.Viewer;

/**
 * The channels of one module, as they are at the moment that is being heard. They fade with the
 * opening. Each {@link Universe} that they lie in sends them.
 */
abstract sealed class Channels permits PixelChannels, DmxChannels {
  /** Controllers time out after some seconds without packets, so still channels are resent. */
  private static final long RESEND_NANOS = 1_000_000_000;

  /** What a module needs to follow its frames. */
  record Context(Engine engine, Streams streams, PlaybackClock clock, Runnable wake) {}

  final ModulePlan module;
  final ArtNetTarget target;
  final int firstUniverse;

  /** The least time between two frames. */
  final long frameNanos;

  private final Engine engine;
  private final PlaybackClock clock;
  private final Shape<?> shape;
  private final Frame newest;
  private final long delayNanos;
  private final Viewer viewer;
  private long filledAt = System.nanoTime();
  private double filledOpenness = Double.NaN;
  private boolean unsent;
  private boolean hasFrame;
  private boolean filled;
  private long wait;

  Channels(ModulePlan module, PortRef port, Shape<?> shape, ArtNetTarget target, Context context) {
    this.module = module;
    this.target = target;
    this.shape = shape;
    engine = context.engine;
    clock = context.clock;
    newest = shape.newFrame();
    firstUniverse = (Integer) requireNonNull(module.setting(ArtNet.UNIVERSE));
    double fps = (Double) requireNonNull(module.setting("fps"));
    double delay = (Double) requireNonNull(module.setting("delay"));
    frameNanos = (long) (1e9 / fps);
    delayNanos = (long) (1e9 * delay);
    StreamStyle style = StreamStyle.held(fps, delay);
    // Opened last, so that a throw above leaves nothing to close.
    viewer = context.streams.open(port, shape.kind(), style, context.wake);
  }

  /** How many universes it has channels in. */
  abstract int universes();

  /** Its levels in one of them, counted from its first. They begin with channel 1. */
  abstract byte[] levels(int index);

  /** Whether its frames are to be shown by an ArtSync. */
  abstract boolean needsSync();

  /** Sets the levels from a frame. The openness is from 0 to 1. */
  abstract void fill(Frame frame, double openness);

  final Object setting(String name) {
    ParameterValue live = engine.read(module, name);
    return live != null ? live.value() : requireNonNull(module.setting(name));
  }

  /** Takes the newest frame that is due, and returns whether the levels are to be sent. */
  final boolean update(long now) {
    wait = RESEND_NANOS;
    for (Frame frame = viewer.peek(); frame != null; frame = viewer.peek()) {
      long left = clock.nanosAt(frame.time()) + delayNanos - now;
      if (left > 0) {
        wait = left;
        break;
      }
      // Frames of a new shape are for the channels that will replace these.
      if (viewer.shape().equals(shape)) {
        newest.copy(frame);
        unsent = true;
        hasFrame = true;
      }
      viewer.release();
    }
    if (!target.isLookedUp()) {
      return false;
    }
    double openness = engine.openness();
    // A fade goes on while the frames are still. Half a frame more leaves the pace to frames that
    // do come.
    boolean fading = filled && openness != filledOpenness;
    long pause = fading ? Math.min(RESEND_NANOS, frameNanos * 3 / 2) : RESEND_NANOS;
    if (!unsent && now - filledAt < pause) {
      wait = Math.min(wait, filledAt + pause - now);
      return false;
    }
    fill(newest, openness);
    filled = true;
    filledOpenness = openness;
    filledAt = now;
    unsent = false;
    wait = Math.min(wait, frameNanos);
    return true;
  }

  /** The nanoseconds from the last {@link #update} until another may have work. */
  final long waitNanos() {
    return wait;
  }

  /** Whether the levels are those of a frame. */
  final boolean isShowing() {
    return hasFrame && filled;
  }

  /** Stops following the module. The levels stay as they are. */
  final void close() {
    viewer.close();
    target.close();
  }
}
