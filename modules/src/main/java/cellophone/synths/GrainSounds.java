package cellophone.synths;

import static cellophone.synths.SoundSketch.fall;
import static cellophone.synths.SoundSketch.recording;

import cellophone.dsp.ExactMath;
import cellophone.recordings.RecordingSet;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * The material of {@code grains} that has no files and no input: four sounds in C, from dark to
 * bright.
 */
final class GrainSounds {
  private static final double SECONDS = 3;
  private static final double MIDDLE_C = ExactMath.midiToHertz(60);
  private static final int[] PENTATONIC = {0, 2, 4, 7, 9};

  static final RecordingSet ALL =
      RecordingSet.of(
          List.of(
              recording(SECONDS, -6, GrainSounds::bowl),
              recording(SECONDS, -5, GrainSounds::choir),
              recording(SECONDS, -5, GrainSounds::chimes),
              recording(SECONDS, -6, GrainSounds::rain)));

  private GrainSounds() {}

  /** Each mode is a pair that beats. */
  private static void bowl(SoundSketch sketch) {
    double[] modes = {0.5, 1, 1.498, 2.99, 5.04};
    for (int i = 0; i < modes.length; i++) {
      sketch.ring(0, MIDDLE_C * modes[i], 1.0 / (1 + i), 6.0 / (1 + i));
      sketch.ring(0, MIDDLE_C * modes[i] + 0.6 * (1 + i), 0.4 / (1 + i), 5.0 / (1 + i));
    }
  }

  /** A fifth whose vowel opens from "oo" to "ah". */
  private static void choir(SoundSketch sketch) {
    double[] voices = new double[(int) (SECONDS * SoundSketch.RATE)];
    for (double ratio : new double[] {0.5, 0.749, 1.002}) {
      double vibrato = sketch.random(4.5, 5.8);
      double turns = 0;
      for (int i = 0; i < voices.length; i++) {
        turns +=
            MIDDLE_C
                * ratio
                * (1 + 0.005 * ExactMath.sinTurns(vibrato * i / SoundSketch.RATE))
                / SoundSketch.RATE;
        // The sum of all harmonics, each 0.85 of the one below.
        voices[i] +=
            ExactMath.sinTurns(turns) / (1 + 0.85 * 0.85 - 1.7 * ExactMath.sinTurns(turns + 0.25));
      }
    }
    DoubleUnaryOperator sung =
        t -> voices[(int) Math.round(t * SoundSketch.RATE)] * (1 - fall(t, 0.03));
    sketch.addBand(340, 4, t -> sung.applyAsDouble(t) * 0.7 * (1 - t / SECONDS));
    sketch.addBand(720, 5, t -> sung.applyAsDouble(t) * (0.2 + t / SECONDS));
    sketch.addBand(1150, 7, t -> sung.applyAsDouble(t) * t / SECONDS);
    sketch.addBand(2700, 10, t -> sung.applyAsDouble(t) * t / SECONDS);
  }

  /** Bars that are struck up a pentatonic scale. */
  private static void chimes(SoundSketch sketch) {
    for (int i = 0; i < 12; i++) {
      double hertz = 2 * MIDDLE_C * ExactMath.exp2((12 * (i / 5) + PENTATONIC[i % 5]) / 12.0);
      sketch.ring(i * SECONDS / 12, hertz, 1, 0.35);
      sketch.ring(i * SECONDS / 12, 2.76 * hertz, 0.2, 0.1);
    }
  }

  /** A drop is a bubble, whose pitch rises as it nears the surface. */
  private static void rain(SoundSketch sketch) {
    for (int i = 0; i < 260; i++) {
      double start = sketch.random(0, SECONDS);
      double hertz = 1500 * ExactMath.exp2(start / SECONDS + sketch.random(0, 1.2));
      double level = sketch.random(0.2, 1);
      sketch.glide(
          start,
          0.05,
          t -> hertz * (1 + 9 * t),
          t -> level * level * (1 - fall(t, 0.0005)) * fall(t, 0.006));
    }
    sketch.noise(5000, 0.7, t -> 0.12);
  }
}
