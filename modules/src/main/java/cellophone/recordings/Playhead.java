package cellophone.recordings;

import static java.util.Objects.requireNonNull;

import cellophone.dsp.ExactMath;
import cellophone.dsp.Resampler;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads a recording in order, forward or in reverse, with a loop. Frames count in the direction of
 * play. Where the disk has not delivered it gives silence, and then goes on from the same place.
 */
public final class Playhead implements Resampler.Source {
  private static final int CHUNK = 256;

  /** Standing still, it asks for its frames once in so many calls, which keeps them in the pool. */
  private static final int IDLE_CALLS = 16;

  private final PageReader pages;

  /** The start of the loop, while that fades in. */
  private final float[][] incoming;

  private @Nullable Recording recording;
  private boolean reversed;
  private long position;
  private long framesPastEnd;
  private boolean stalled;

  private long loopStart;
  private long loopEnd;
  private boolean loops;
  private int crossfade;

  /** The length of the crossfade in progress; 0 if there is none. */
  private int activeCrossfade;

  private long prefetchedAt;
  private int callsToPrefetch;

  /** It is read into that many channels. */
  public Playhead(PageReader pages, int channels) {
    this.pages = pages;
    incoming = new float[channels][CHUNK];
  }

  /** Goes to a frame of a recording. The loop is then the whole of it. */
  public void start(Recording next, boolean reverse, long frame) {
    recording = next;
    reversed = reverse;
    position = Math.max(0, Math.min(next.frames(), frame));
    framesPastEnd = 0;
    stalled = false;
    activeCrossfade = 0;
    callsToPrefetch = 0;
    setLoopPoints(0, next.frames());
  }

  /** Call it right after {@link #start}. The end is the frame after the loop's last. */
  public void setLoopPoints(long start, long end) {
    loopStart = start;
    loopEnd = end;
    crossfade = 0;
  }

  /**
   * The end of the loop overlaps its start by so many seconds of the recording, up to half the
   * loop.
   */
  public void setLoop(boolean on, double seconds) {
    loops = on;
    crossfade = (int) Math.min(seconds * recording().rate(), (loopEnd - loopStart) / 2.0);
  }

  /** After {@link #start}: that frame lies within a crossfade of so many frames, or 0 for none. */
  public void resumeCrossfade(int frames) {
    activeCrossfade = frames;
  }

  /** The next frame to be read. */
  public long position() {
    return position;
  }

  /** The frames of silence that have been read since the recording ended. */
  public long framesPastEnd() {
    return framesPastEnd;
  }

  /** Asks for the frames that come next, round the loop too. Call it at every tick. */
  public void prefetch(long frames) {
    if (--callsToPrefetch >= 0 && Math.abs(position - prefetchedAt) < Page.FRAMES) {
      return;
    }
    callsToPrefetch = IDLE_CALLS;
    prefetchedAt = position;
    pages.prefetch(recording(), reversed, position, frames);
    long fadeStart = end() - (activeCrossfade > 0 ? activeCrossfade : crossfade);
    if ((loops || activeCrossfade > 0) && position + frames > fadeStart) {
      pages.prefetch(
          recording(),
          reversed,
          loopStart + Math.max(0, position - fadeStart),
          Math.min(frames, position + frames - fadeStart));
    }
  }

  /** If looping is switched on beyond the loop's end, it begins at the end of the recording. */
  private long end() {
    return (loops || activeCrossfade > 0) && position < loopEnd ? loopEnd : recording().frames();
  }

  @Override
  public void read(float[][] into, int offset, int count) {
    for (int end = offset + count, length; offset < end; offset += length) {
      if ((loops || activeCrossfade > 0)
          && (position == loopEnd || position == recording().frames())) {
        position = loopStart + activeCrossfade;
        activeCrossfade = 0;
      }
      long left = end() - position;
      activeCrossfade =
          activeCrossfade == 0 && loops && left <= crossfade ? (int) left : activeCrossfade;
      length =
          (int)
              Math.min(
                  Math.min(CHUNK, end - offset),
                  activeCrossfade == 0 && loops ? left - crossfade : left);
      framesPastEnd += length == 0 ? end - offset : 0;
      if (length == 0 || !copy(into, offset, length, left)) {
        for (float[] channel : into) {
          Arrays.fill(channel, offset, end, 0);
        }
        return;
      }
      position += length;
    }
  }

  /** Returns false if the frames are not in memory. */
  private boolean copy(float[][] into, int offset, int length, long left) {
    int faded = (int) (activeCrossfade - left);
    boolean ready =
        pages.read(recording(), reversed, position, length, into, offset)
            && (activeCrossfade == 0
                || pages.read(recording(), reversed, loopStart + faded, length, incoming, 0));
    if (!ready && !stalled) {
      pages.countLate();
    }
    stalled = !ready;
    for (int i = 0; ready && activeCrossfade > 0 && i < length; i++) {
      double turn = (faded + i + 0.5) / activeCrossfade / 4;
      double out = ExactMath.sinTurns(0.25 - turn);
      double in = ExactMath.sinTurns(turn);
      for (int c = 0; c < into.length; c++) {
        into[c][offset + i] = (float) (into[c][offset + i] * out + incoming[c][i] * in);
      }
    }
    return ready;
  }

  private Recording recording() {
    return requireNonNull(recording);
  }
}
