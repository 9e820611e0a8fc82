package cellophone.synths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SourcesTest {
  private static Sound sound(String keys, double seconds) {
    return Piece.sound(
        "modules: {source: {type: %s}, out: {type: output, in: source}}".formatted(keys), seconds);
  }

  private static double exact(String waveform, double turn) {
    return switch (waveform) {
      case "sine" -> Math.sin(2 * Math.PI * turn);
      case "triangle" -> Math.asin(Math.sin(2 * Math.PI * turn)) * 2 / Math.PI;
      case "saw" -> 2 * (turn - Math.rint(turn));
      case "square" -> turn % 1 < 0.5 ? 1 : -1;
      default -> turn % 1 < 0.125 ? 1.75 : -0.25;
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"sine", "triangle", "saw", "square", "pulse"})
  void anOscillatorHasItsShapeAndDoesNotAlias(String waveform) {
    Sound low = sound("oscillator, gain: -20dB, frequency: 31, waveform: " + waveform, 1);
    assertThat(low.errorAgainst(Sound.of(48_000, i -> 0.1 * exact(waveform, 31.0 * i / 48_000))))
        .isLessThan(-25);
    for (double hertz : new double[] {441, 3137, 9999}) {
      Sound high = sound("oscillator, frequency: %s, waveform: %s".formatted(hertz, waveform), 1);
      assertThat(Sound.decibels(high.share(f -> Math.abs(f - hertz * Math.rint(f / hertz)) > 30)))
          .isLessThan(-85);
    }
  }

  @Test
  void anOscillatorChangesPitchAndWaveformWithoutAClick() {
    try (Piece piece =
        Piece.of(
            "modules: {wave: {type: oscillator, waveform: sine, gain: -6}, out: {type: output, in: wave}}")) {
      Sound sound =
          piece
              .at(5000, "/wave/frequency", 170)
              .at(10_100, "/wave/waveform", "triangle")
              .play(1)
              .sound();
      assertThat(sound.cut(0, 0.2).click()).isLessThan(-70);
      assertThat(sound.click())
          .as("no sharper than the triangle's own corners")
          .isLessThan(sound.cut(0.5, 1).click() + 1);
      assertThat(sound.cut(0.3, 1).strongest(50, 1000)).isCloseTo(170, within(0.05));
    }
  }

  @ParameterizedTest
  @CsvSource({"white, 3", "pink, 0", "brown, -3"})
  void noiseHasItsSlopeAndLevel(String colour, double perOctave) {
    Sound sound = sound("noise, colour: " + colour, 10);
    assertThat(sound.level()).isCloseTo(-24, within(0.5));
    assertThat(
            Sound.decibels(
                    sound.share(f -> f > 3200 && f < 6400) / sound.share(f -> f > 100 && f < 200))
                / 5)
        .isCloseTo(perOctave, within(0.3));
  }

  private static final String HISTOGRAM =
      """
      modules:
        cells: {type: hodgepodge}
        bins: {type: histogram, in: cells}
        smooth: {type: envelope, in: bins}
        voice: {type: subtractive, in: smooth}
        out: {type: output, in: voice}
      """;

  @Test
  void filteredNoiseStaysWithinTheBinsThatAreThere() {
    Sound sound = Piece.sound(HISTOGRAM, 4.1).cut(1, 4);
    assertThat(sound.level()).isGreaterThan(-40);
    assertThat(Sound.decibels(sound.share(hertz -> hertz > 8500))).isLessThan(-60);
    assertThat(Sound.decibels(sound.share(hertz -> hertz < 1400))).isLessThan(-35);
  }

  @Test
  void aSourceIsShapedByTheCurveAndDelayedAsStated() {
    Sound chord =
        Sound.of(
            48_000,
            i ->
                DoubleStream.of(1500, 2500, 3500, 6000)
                    .map(hertz -> 0.1 * Math.sin(2 * Math.PI * hertz * i / 48_000))
                    .sum());
    try (Piece piece =
        Piece.of(
            """
        modules:
          curve: {type: sequence, frames: [[0.8, 0, 0.2]]}
          chord: {type: tape}
          voice: {type: subtractive, in: curve, source: chord, low: 1000, high: 4000}
          out: {type: output, in: voice}
        """,
            Probe.tape("tape", chord))) {
      Sound expected =
          Sound.of(
              24_000,
              i ->
                  0.1 * Math.sin(2 * Math.PI * 1500 * (i + 24_000 - 3072) / 48_000)
                      + 0.025 * Math.sin(2 * Math.PI * 3500 * (i + 24_000 - 3072) / 48_000));
      assertThat(piece.play(1).sound().cut(0.5, 1).errorAgainst(expected)).isLessThan(-60);
    }
  }
}
