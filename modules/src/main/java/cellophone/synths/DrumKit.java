package cellophone.synths;

import static cellophone.synths.SoundSketch.fall;
import static cellophone.synths.SoundSketch.recording;

import cellophone.recordings.RecordingSet;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * The sounds of a {@code sampler} that has no files: an octave of drums, on General MIDI's keys
 * where it can be.
 */
final class DrumKit {
  /** From C up. */
  static final RecordingSet ALL =
      RecordingSet.of(
          List.of(
              recording(0.6, -3, DrumKit::kick),
              recording(0.15, -8, DrumKit::rim),
              recording(0.5, -4, sketch -> snare(sketch, 180, 0.075)),
              recording(0.45, -5, DrumKit::clap),
              recording(0.3, -5, sketch -> snare(sketch, 245, 0.04)),
              recording(1.1, -6, sketch -> tom(sketch, 82, 0.19)),
              recording(0.18, -11, sketch -> hiHat(sketch, 0.022)),
              recording(0.9, -6, sketch -> tom(sketch, 116, 0.15)),
              recording(0.22, -14, DrumKit::shaker),
              recording(0.7, -7, sketch -> tom(sketch, 164, 0.12)),
              recording(1.1, -11, sketch -> hiHat(sketch, 0.17)),
              recording(3, -9, DrumKit::cymbal)));

  /**
   * The semitones above the first key of the closed and the open hi-hat, which choke each other.
   */
  static final List<Integer> HI_HATS = List.of(6, 10);

  /** The first modes of a round membrane, as ratios. */
  private static final double[] MEMBRANE = {1.59, 2.14, 2.3, 2.65, 2.92};

  private DrumKit() {}

  private static void kick(SoundSketch sketch) {
    sketch.glide(
        0,
        1,
        t -> 49 + 95 * fall(t, 0.026) + 260 * fall(t, 0.004),
        t -> fall(t, 0.07 + 0.05 * fall(t, 0.5)));
    sketch.saturate(1.7);
    sketch.noise(2600, 0.8, t -> 0.9 * fall(t, 0.004));
  }

  private static void rim(SoundSketch sketch) {
    sketch.ring(0, 455, 0.7, 0.016);
    sketch.ring(0, 1130, -0.4, 0.008);
    sketch.ring(0, 1740, 0.8, 0.011);
    sketch.ring(0, 2930, -0.3, 0.005);
    sketch.noise(5000, 0.7, t -> fall(t, 0.002));
    sketch.saturate(1.3);
  }

  private static void snare(SoundSketch sketch, double hertz, double decay) {
    sketch.glide(0, 1, t -> hertz * (1 + 0.5 * fall(t, 0.008)), t -> 0.8 * fall(t, 0.6 * decay));
    strikeMembrane(sketch, hertz, 0.45, 0.4 * decay);
    sketch.noise(3600, 0.45, t -> 1.1 * fall(t, decay));
    sketch.noise(1000, 0.9, t -> 1.4 * fall(t, 0.3 * decay));
    sketch.saturate(1.2);
  }

  private static void tom(SoundSketch sketch, double hertz, double decay) {
    sketch.glide(
        0, 2, t -> hertz * (1 + 0.22 * fall(t, 0.07) + 0.6 * fall(t, 0.006)), t -> fall(t, decay));
    strikeMembrane(sketch, 1.1 * hertz, 0.3, 0.4 * decay);
    sketch.saturate(1.1);
    sketch.noise(1800, 0.7, t -> 0.7 * fall(t, 0.008));
  }

  private static void strikeMembrane(SoundSketch sketch, double hertz, double level, double decay) {
    for (int i = 0; i < MEMBRANE.length; i++) {
      sketch.ring(
          0,
          hertz * MEMBRANE[i],
          (i % 2 == 0 ? -level : level) / (1 + i),
          decay * 1.6 / MEMBRANE[i]);
    }
  }

  /** Three hands that are not quite together, and then the room. */
  private static void clap(SoundSketch sketch) {
    DoubleUnaryOperator level =
        t ->
            t < 0.031
                ? fall(t % 0.0104, 0.0032)
                : 0.7 * fall(t - 0.031, 0.01) + 0.35 * fall(t - 0.031, 0.06);
    sketch.noise(1150, 2.2, level);
    sketch.noise(2500, 1.2, t -> 0.4 * level.applyAsDouble(t));
  }

  private static void hiHat(SoundSketch sketch, double decay) {
    for (int i = 0; i < 80; i++) {
      sketch.ring(
          sketch.random(0, 0.002),
          sketch.random(4500, 15_500),
          sketch.random(-0.08, 0.08),
          decay * sketch.random(0.5, 1.1));
    }
    sketch.noise(10_000, 1.4, t -> fall(t, 0.8 * decay) + 0.6 * fall(t, 0.004));
  }

  private static void shaker(SoundSketch sketch) {
    sketch.noise(7000, 2.5, t -> (1 - fall(t, 0.014)) * fall(t, 0.026));
  }

  /** The high modes come in over some milliseconds, and die first. */
  private static void cymbal(SoundSketch sketch) {
    for (int i = 0; i < 220; i++) {
      double height = sketch.random(0, 1);
      sketch.ring(
          sketch.random(0, 0.002 + 0.02 * height),
          380 + 13_500 * height * Math.sqrt(height),
          sketch.random(-0.045, 0.045),
          (0.6 - 0.35 * height) * sketch.random(0.6, 1));
    }
    sketch.noise(6500, 0.8, t -> 0.55 * fall(t, 0.38) + 0.5 * fall(t, 0.02));
  }
}
