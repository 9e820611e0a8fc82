package cellophone.jsyn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import cellophone.testing.Piece;
import cellophone.testing.Sound;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs where {@code JSYN_JAR} names a copy of JSyn. */
class RealJSynTest {
  private static String patch(String keys) {
    String jar = System.getenv("JSYN_JAR");
    assumeTrue(jar != null, "needs JSYN_JAR to name JSyn's jar");
    return "modules: {synth: {type: jsyn, jar: '%s', %s}, out: {type: output, in: synth}}"
        .formatted(jar, keys);
  }

  @Test
  void anOscillatorIsPolyphonicInTuneAndSilentWithoutNotes() {
    try (Piece piece = Piece.of(patch("voice: SineOscillator, gain: -20"))) {
      Sound sound =
          piece
              .at(4800, "/synth/note", 69, 127, 0.5)
              .at(4800, "/synth/note", 76.5, 127, 0.5)
              .play(1)
              .sound();
      assertThat(sound.cut(0, 0.1).peak() + sound.cut(0.62, 1).peak()).isZero();
      assertThat(sound.cut(0.15, 0.55).amplitude(440)).isCloseTo(0.1, within(0.001));
      assertThat(sound.cut(0.15, 0.55).amplitude(440 * Math.pow(2, 7.5 / 12)))
          .isCloseTo(0.1, within(0.001));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DrumWoodFM",
        "NoiseHit",
        "SubtractiveSynthVoice",
        "WaveShapingVoice",
        "com.jsyn.instruments.DualOscillatorSynthVoice, preset: 1"
      })
  void itsInstrumentsSound(String voice) {
    try (Piece piece = Piece.of(patch("voice: " + voice))) {
      Sound sound = piece.at(4800, "/synth/note", 57, 100, 0.5).play(1).sound();
      assertThat(sound.cut(0, 0.1).peak()).isLessThan(1e-4);
      assertThat(sound.cut(0.1, 0.6).level()).isBetween(-60.0, -10.0);
      assertThat(piece.engine.health().faults()).isEmpty();
    }
  }

  @Test
  void aPortIsAParameterAndNoMessageCanNameAClass() {
    try (Piece piece = Piece.of(patch("cutoffrange: 0, cutoff: 300"))) {
      Sound sound = piece.send("/synth/note", 45).at(48_000, "/synth/cutoff", 5000).play(2).sound();
      assertThat(sound.cut(1.5, 2).centroid()).isGreaterThan(1.5 * sound.cut(0.5, 1).centroid());
      assertThat(piece.refuses("/synth/voice", "NoiseHit"))
          .isEqualTo("only the patch can name a class");
    }
    assertThat(Piece.refusal(patch("voice: java.lang.String"))).contains("not a UnitVoice");
  }
}
