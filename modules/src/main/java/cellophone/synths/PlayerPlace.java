package cellophone.synths;

import cellophone.api.LongState;
import cellophone.api.Setup;
import cellophone.dsp.Resampler;
import cellophone.recordings.Playhead;
import cellophone.recordings.Recording;

/**
 * Where a player is in its recording, as declared state. It moves as a {@link Playhead} behind a
 * {@link Resampler} does, but by arithmetic alone, so it depends on neither the disk nor on whether
 * this machine makes the sound. Frames count in the direction of play.
 */
final class PlayerPlace {
  private static final long FRACTION = (1L << Resampler.FRACTION_BITS) - 1;

  private final Recording recording;
  private final long forwardLoopStart;
  private final long forwardLoopEnd;
  private final LongState frame;
  private final LongState fraction;
  private final LongState reversed;

  /** The length of the loop's crossfade that is in progress; 0 if there is none. */
  private final LongState fading;

  PlayerPlace(Setup setup, Recording recording, long loopStart, long loopEnd) {
    this.recording = recording;
    forwardLoopStart = loopStart;
    forwardLoopEnd = loopEnd;
    frame = setup.longState("frame");
    fraction = setup.longState("fraction");
    reversed = setup.longState("reversed");
    fading = setup.longState("fading");
  }

  /** The frame, in the direction of play, at a share of the file. In reverse, 0 is its end. */
  long frameAt(double share, boolean reverse) {
    long forward = Math.round(share * recording.frames());
    return reverse && forward > 0 ? recording.frames() - forward : forward;
  }

  void jumpTo(double share, boolean reverse) {
    set(frameAt(share, reverse), reverse);
  }

  void turnRound() {
    set(recording.frames() - frame.get(), !isReversed());
  }

  private void set(long next, boolean reverse) {
    frame.set(next);
    fraction.set(0);
    reversed.set(reverse ? 1 : 0);
    fading.set(0);
  }

  long frame() {
    return frame.get();
  }

  long fraction() {
    return fraction.get();
  }

  boolean isReversed() {
    return reversed.get() != 0;
  }

  long loopStart(boolean reverse) {
    return reverse ? recording.frames() - forwardLoopEnd : forwardLoopStart;
  }

  private long loopEnd() {
    return isReversed() ? recording.frames() - forwardLoopStart : forwardLoopEnd;
  }

  /** Moves on by so many samples, each of {@code ratio} frames. */
  void advance(long samples, double ratio, boolean loops, double crossfadeSeconds) {
    long step = Resampler.step(ratio);
    long low = step * samples;
    long parts = fraction.get() + (low & FRACTION);
    long next =
        frame.get()
            + (Math.multiplyHigh(step, samples) << (Long.SIZE - Resampler.FRACTION_BITS))
            + (low >>> Resampler.FRACTION_BITS)
            + (parts >> Resampler.FRACTION_BITS);
    fraction.set(parts & FRACTION);
    long start = loopStart(isReversed());
    long length = loopEnd() - start;
    long overlap = (long) Math.min(crossfadeSeconds * recording.rate(), length / 2.0);
    long end = frame.get() <= loopEnd() ? loopEnd() : recording.frames();
    if (loops && fading.get() == 0 && next >= end - overlap) {
      fading.set(Math.min(overlap, end - frame.get()));
    }
    if (next >= end && (loops || fading.get() > 0) && length > 0) {
      next += start + fading.get() - end;
      if (loops && next >= loopEnd()) {
        next = start + overlap + (next - loopEnd()) % (length - overlap);
      }
      fading.set(loops && next >= loopEnd() - overlap ? overlap : 0);
    }
    frame.set(Math.min(next, recording.frames()));
  }

  /** Makes the sound go on from here. */
  void cue(Playhead playhead, Resampler resampler) {
    playhead.start(recording, isReversed(), frame.get());
    playhead.setLoopPoints(loopStart(isReversed()), loopEnd());
    playhead.resumeCrossfade((int) fading.get());
    resampler.reset(fraction.get());
  }
}
