package cellophone.stream;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.engine.Health;
import cellophone.engine.Tap;
import cellophone.patch.AudioSettings;
import cellophone.patch.StreamStyle;
import cellophone.support.Parker;
import cellophone.support.SpscRing;
import java.util.List;

/** The tap of a stream. It thins and shrinks frames, and drops those that find no room. */
public final class StreamTap implements Tap {
  private static final long MOST_BYTES = 8 << 20;

  public final Shape<?> shape;
  public final SpscRing<Frame> frames;
  private final Shape<?> source;
  private final int[] part;
  private final double interval;
  private final Health health;
  private final Parker sender;
  private double nextDue = Double.NEGATIVE_INFINITY;

  /** Whether the newest frame has not been passed on. */
  private boolean owing;

  public StreamTap(
      Shape<?> source, StreamStyle style, AudioSettings audio, Health health, Parker sender) {
    this.health = health;
    this.sender = sender;
    this.source = source;
    part = part(source, style);
    shape = shrunk(source, style);
    boolean notes = source.kind() == Notes.class;
    interval = notes ? 0 : audio.rate() / style.fps();
    owing = !notes;
    frames = new SpscRing<>(slots(source, style, audio), shape::newFrame);
  }

  /** About the heap that one takes. */
  public static long bytes(Shape<?> source, StreamStyle style, AudioSettings audio) {
    return 2 * shrunk(source, style).bytes() * slots(source, style, audio);
  }

  /** Enough to hold the frames from when they are made until they are heard. */
  private static int slots(Shape<?> source, StreamStyle style, AudioSettings audio) {
    double held =
        (double) (audio.lookahead() + audio.buffer()) / audio.rate()
            + Math.max(0, style.delay())
            + 0.25;
    double rate = source.kind() == Notes.class ? Limits.FRAME_RATE : style.fps();
    return (int)
        Math.max(4, Math.min(held * rate + 2, (double) MOST_BYTES / shrunk(source, style).bytes()));
  }

  /**
   * The x, y, width and height that are sent: the style's crop, as far as it lies within the grid.
   */
  private static int[] part(Shape<?> source, StreamStyle style) {
    List<Integer> crop =
        style.crop().isEmpty() ? List.of(0, 0, source.width(), source.rows()) : style.crop();
    int x = Math.min(crop.get(0), source.width() - 1);
    int y = Math.min(crop.get(1), source.rows() - 1);
    return new int[] {
      x,
      y,
      Math.max(1, Math.min(crop.get(2), source.width() - x)),
      Math.max(1, Math.min(crop.get(3), source.rows() - y))
    };
  }

  private static Shape<?> shrunk(Shape<?> source, StreamStyle style) {
    int[] part = part(source, style);
    long side = Math.max(style.size(), Math.max(part[2], part[3]));
    if (source.kind() != Grid.class
        || (side == style.size() && part[2] == source.width() && part[3] == source.rows())) {
      return source;
    }
    return Shape.grid(
        (int) Math.max(1, part[2] * (long) style.size() / side),
        (int) Math.max(1, part[3] * (long) style.size() / side),
        1,
        source.states());
  }

  @Override
  public void onFrame(Frame frame) {
    // One sample of slack, since a source at the very same rate rounds its times.
    owing = frame.time() + 1 < nextDue;
    if (!owing) {
      pass(frame, frame.time());
    }
  }

  @Override
  public void onBlockEnd(Frame newest, long now) {
    boolean nextIsFar = now > newest.time() + newest.span() || newest.span() > 2 * interval;
    if (owing && now >= nextDue && nextIsFar && frames.hasRoom()) {
      owing = false;
      pass(newest, now);
    }
  }

  private void pass(Frame frame, long time) {
    Frame slot = frames.claim();
    if (slot == null) {
      health.dropped.incrementAndGet();
      owing = interval > 0;
      return;
    }
    if (!shape.equals(source)) {
      sample((Grid) frame, (Grid) slot);
    } else {
      slot.copy(frame);
    }
    slot.stamp(time, frame.span(), frame.last());
    frames.publish();
    nextDue = Math.max(nextDue, time - interval / 2) + interval;
    sender.wake();
  }

  private void sample(Grid large, Grid small) {
    for (int y = 0; y < small.rows(); y++) {
      int row = part[1] + (int) ((long) y * part[3] / small.rows());
      for (int x = 0; x < small.width(); x++) {
        small.set(x, y, large.get(part[0] + (int) ((long) x * part[2] / small.width()), row));
      }
    }
    small.generation(large.generation());
  }
}
