package cellophone.synths;

import cellophone.dsp.ExactMath;
import cellophone.dsp.GrainKernel;
import org.jspecify.annotations.Nullable;

/** All that is chosen for a grain before it sounds. The object is used again and again. */
final class GrainPlan {
  /** Null if there is nothing to play. */
  GrainMaterial.@Nullable Source source;

  /** Its first frame; in reverse, the frame after the first that it plays. */
  long anchor;

  boolean reversed;

  /** Frames of the source for each sample. */
  double ratio;

  int length;
  double attack;
  double x;
  double y;

  void copy(GrainPlan other) {
    source = other.source;
    anchor = other.anchor;
    reversed = other.reversed;
    ratio = other.ratio;
    length = other.length;
    attack = other.attack;
    x = other.x;
    y = other.y;
  }

  /** Changes its pitch, and shortens it if it would then run off its source. */
  void transpose(double semitones) {
    if (source != null) {
      ratio = playable(ratio * ExactMath.exp2(semitones / 12));
      length =
          (int)
              Math.min(
                  length, (reversed ? anchor - source.start() : source.end() - anchor) / ratio);
    }
  }

  /** A ratio that is too high goes down by octaves, and so stays in tune. */
  static double playable(double ratio) {
    while (ratio > GrainKernel.MAX_RATIO) {
      ratio /= 2;
    }
    return ratio;
  }

  /** The lowest frame of the source among {@code count} that begin so far into the grain. */
  long lowestFrame(long into, int count) {
    return reversed ? anchor - into - count : anchor + into;
  }
}
