package cellophone.osc;

import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.engine.Handoff;
import cellophone.engine.Health;
import cellophone.engine.Parking;
import cellophone.engine.Tap;
import cellophone.patch.AudioSettings;
import cellophone.patch.StreamStyle;

/** The tap of a stream. It thins and shrinks frames, and drops those that find no room. */
final class Sampler implements Tap {
  private static final long MOST_BYTES = 8 << 20;

  final Shape<?> shape;
  final Handoff<Frame> frames;
  private final double interval;
  private final Health health;
  private final Parking sender;
  private double nextDue = Double.NEGATIVE_INFINITY;

  /** Whether the newest frame has not been passed on. */
  private boolean owing;

  Sampler(Shape<?> source, StreamStyle style, AudioSettings audio, Health health, Parking sender) {
    this.health = health;
    this.sender = sender;
    shape = shrunk(source, style);
    boolean notes = source.kind() == Notes.class;
    interval = notes ? 0 : audio.rate() / style.fps();
    owing = !notes;
    frames = new Handoff<>(slots(source, style, audio), shape::newFrame);
  }

  /** About the heap that one takes. */
  static long bytes(Shape<?> source, StreamStyle style, AudioSettings audio) {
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

  private static Shape<?> shrunk(Shape<?> source, StreamStyle style) {
    long side = Math.max(source.width(), source.rows());
    if (source.kind() != Grid.class || side <= style.size()) {
      return source;
    }
    return Shape.grid(
        (int) Math.max(1, source.width() * (long) style.size() / side),
        (int) Math.max(1, source.rows() * (long) style.size() / side),
        1,
        source.states());
  }

  @Override
  public void frame(Frame frame) {
    // One sample of slack, since a source at the very same rate rounds its times.
    owing = frame.time() + 1 < nextDue;
    if (!owing) {
      pass(frame, frame.time());
    }
  }

  @Override
  public void idle(Frame newest, long now) {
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
    if (frame instanceof Grid large
        && slot instanceof Grid small
        && (small.width() != large.width() || small.rows() != large.rows())) {
      sample(large, small);
    } else {
      slot.copy(frame);
    }
    slot.stamp(time, frame.span(), frame.last());
    frames.publish();
    nextDue = Math.max(nextDue, time - interval / 2) + interval;
    sender.wake();
  }

  private static void sample(Grid large, Grid small) {
    for (int y = 0; y < small.rows(); y++) {
      int row = (int) ((long) y * large.rows() / small.rows());
      for (int x = 0; x < small.width(); x++) {
        small.set(x, y, large.get((int) ((long) x * large.width() / small.width()), row));
      }
    }
    small.generation(large.generation());
  }
}
