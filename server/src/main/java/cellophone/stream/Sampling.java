package cellophone.stream;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Limits;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.patch.AudioSettings;
import cellophone.patch.StreamStyle;
import java.util.List;

/**
 * The options of a {@link StreamStyle} that decide which frames a viewer gets and how long they are
 * kept. Viewers with equal samplings share one {@link StreamBuffer}.
 *
 * @param held whether frames wait until they are heard, or are sent at once
 * @param delay seconds that a held frame waits beyond that
 */
record Sampling(double fps, int size, List<Integer> crop, boolean held, double delay) {
  /** A buffer holds at most this much, unless that is fewer than {@link #FEWEST_FRAMES}. */
  private static final long BUFFER_BYTES = 8 << 20;

  private static final int FEWEST_FRAMES = 4;

  /** How late a thread may be before it loses frames. */
  private static final double SLACK_SECONDS = 0.25;

  /** Leaves out the options that do not apply to that kind of frame. */
  static Sampling of(StreamStyle style, Class<? extends Frame> kind) {
    boolean held = style.sync() == StreamStyle.Sync.HOLD;
    return new Sampling(
        kind == Notes.class ? Limits.FRAME_RATE : style.fps(),
        kind == Grid.class ? style.size() : 0,
        kind == Grid.class ? style.crop() : List.of(),
        held,
        held ? style.delay() : 0);
  }

  /** Seconds from when a frame is made until it is heard, with slack for a late thread. */
  static double transitSeconds(AudioSettings audio) {
    return leadSeconds(audio) + SLACK_SECONDS;
  }

  private static double leadSeconds(AudioSettings audio) {
    return (double) (audio.lookahead() + audio.buffer()) / audio.rate();
  }

  /** The heap of one frame, with an allowance for object headers. */
  static long frameBytes(Shape<?> shape) {
    return shape.bytes() + 128;
  }

  Region region(Shape<?> source) {
    return Region.of(source, crop, size);
  }

  /** The shape of the frames that viewers get. */
  Shape<?> shape(Shape<?> source) {
    return source.kind() == Audio.class ? SpectrumMeter.shape(source) : region(source).shape();
  }

  /**
   * Frames a second. Where the buffer cannot keep {@link #fps} frames until they are due, this is
   * lower, so that those which are sent are evenly spaced.
   */
  double rate(Shape<?> source, AudioSettings audio) {
    double wait = held ? leadSeconds(audio) + delay : 0;
    return wait > 0 ? Math.min(fps, mostFrames(source) / wait) : fps;
  }

  /** How many frames the buffer keeps. */
  int capacity(Shape<?> source, AudioSettings audio) {
    double needed = (transitSeconds(audio) + Math.max(0, delay)) * fps + 2;
    return (int) Math.max(FEWEST_FRAMES, Math.min(needed, mostFrames(source)));
  }

  private int mostFrames(Shape<?> source) {
    return (int) Math.max(FEWEST_FRAMES, BUFFER_BYTES / shape(source).bytes());
  }
}
