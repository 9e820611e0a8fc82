package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.Tick;
import cellophone.dsp.ExactMath;
import cellophone.dsp.Resampler;
import cellophone.recordings.PageReader;
import cellophone.recordings.Playhead;
import java.util.Arrays;

/** One note of a {@code sampler}: its place in its recording, and its envelope. */
final class SamplerVoice {
  /** The most frames of a recording for each sample: five octaves up. */
  private static final double MAX_RATIO = 32;

  /** The release ends when it has fallen by 60 dB. */
  private static final double END = 0.001;

  /** How long a note takes to go when it is choked, or its voice is needed. */
  private static final double CUT_SECONDS = 0.005;

  /** Samples after a recording's end in which the resampler still rings. */
  private static final int RINGING = 64;

  final Playhead playhead;

  // The sampler sets these for each note.
  long id;
  long serial;
  int chokeGroup;
  boolean endsWithKey;
  double pitch;

  /** The pitch at which the recording plays as it is. */
  double root;

  int firstChannel;
  int channels;

  private final int sampleRate;
  private final Resampler resampler;
  private boolean sounding;
  private boolean begun;
  private int recordingRate;
  private double level;
  private double attackLevel;
  private double attackStep;
  private double releaseLevel;
  private double releaseFactor;
  private double cutLevel;
  private double cutStep;

  SamplerVoice(PageReader pages, int width, int sampleRate) {
    this.sampleRate = sampleRate;
    playhead = new Playhead(pages, width);
    resampler = new Resampler(width, MAX_RATIO);
  }

  static long bytes(int width) {
    return Resampler.bytes(width, MAX_RATIO) + 1024L * (width + 1);
  }

  /** Begins a note from where the playhead has been put. */
  void start(int rate, double loudness, double attackSeconds) {
    resampler.reset();
    sounding = true;
    begun = false;
    recordingRate = rate;
    level = loudness;
    attackLevel = 0;
    attackStep = 1 / Math.max(1, attackSeconds * sampleRate);
    releaseLevel = 1;
    releaseFactor = 1;
    cutLevel = 1;
    cutStep = 0;
  }

  void release(double seconds) {
    releaseFactor =
        ExactMath.exp2(-3 * ExactMath.LOG2_10 / (Math.max(CUT_SECONDS, seconds) * sampleRate));
  }

  /** Fades it out quickly. A note that has not yet been heard never is. */
  void cut() {
    sounding &= begun;
    cutStep = 1 / (CUT_SECONDS * sampleRate);
  }

  void silence() {
    sounding = false;
  }

  boolean isSounding() {
    return sounding;
  }

  /** Whether it sounds, and is not being cut off. */
  boolean isActive() {
    return sounding && cutStep == 0;
  }

  boolean isReleased() {
    return releaseFactor < 1;
  }

  /** Adds the tick's samples to the block. {@code dry} and {@code gains} are room to work in. */
  void play(Audio block, Tick tick, double transposition, Audio dry, float[] gains) {
    double ratio = ExactMath.exp2((pitch - root + transposition) / 12) * recordingRate / sampleRate;
    while (ratio > MAX_RATIO) {
      ratio /= 2;
    }
    int offset = tick.offset();
    int length = fillGains(gains, offset, tick.length());
    playhead.prefetch(
        (long) (KeyMap.CUE_SECONDS * Math.max(recordingRate, ratio * sampleRate / 2)));
    resampler.play(playhead, ratio, dry, offset, length);
    for (int c = 0; c < channels; c++) {
      float[] from = dry.channel(c);
      float[] to = block.channel((firstChannel + c) % block.channels());
      for (int i = offset; i < offset + length; i++) {
        to[i] += from[i] * gains[i];
      }
    }
    begun = true;
    sounding &=
        playhead.framesPastEnd() - resampler.bufferedFrames() < RINGING * Math.max(1, ratio);
  }

  /** Writes the envelope, and returns how many samples the note lasts, up to {@code max}. */
  private int fillGains(float[] gains, int offset, int max) {
    if (attackLevel == 1 && releaseFactor == 1 && cutStep == 0) {
      Arrays.fill(gains, offset, offset + max, (float) level);
      return max;
    }
    for (int i = 0; i < max; i++) {
      attackLevel = Math.min(1, attackLevel + attackStep);
      releaseLevel *= releaseFactor;
      cutLevel -= cutStep;
      if (releaseLevel <= END || cutLevel <= 0) {
        sounding = false;
        return i;
      }
      gains[offset + i] =
          (float)
              (level
                  * smoothstep(attackLevel)
                  * smoothstep(cutLevel)
                  * (releaseLevel - END)
                  / (1 - END));
    }
    return max;
  }

  private static double smoothstep(double x) {
    return x * x * (3 - 2 * x);
  }
}
