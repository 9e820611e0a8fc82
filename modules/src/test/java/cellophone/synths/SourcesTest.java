package cellophone.synths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Sound;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The synths {@code oscillator}, {@code noise} and {@code subtractive}. */
class SourcesTest {
  private static Sound sound(String type, String settings, double seconds) {
    return Sound.of(new Harness().add("source", type, settings).play(seconds));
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
    Sound low = sound("oscillator", "gain: -20dB, frequency: 31, waveform: " + waveform, 1);
    assertThat(low.errorAgainst(Sound.of(48_000, i -> 0.1 * exact(waveform, 31.0 * i / 48_000))))
        .isLessThan(-25);
    for (double hertz : new double[] {441, 3137, 9999}) {
      Sound high = sound("oscillator", "frequency: %s, waveform: %s".formatted(hertz, waveform), 1);
      assertThat(Sound.decibels(high.share(f -> Math.abs(f - hertz * Math.rint(f / hertz)) > 30)))
          .isLessThan(-85);
    }
  }

  @Test
  void anOscillatorChangesPitchAndWaveformWithoutAClick() {
    ModuleUnderTest wave = new Harness().add("oscillator", "waveform: sine, gain: -6");
    Sound sound =
        Sound.of(
            wave.at(5000).set("frequency", 170).at(10_100).set("waveform", "triangle").play(1));
    assertThat(sound.cut(0, 0.2).click()).isLessThan(-70);
    assertThat(sound.click())
        .as("no sharper than the triangle's own corners")
        .isLessThan(sound.cut(0.5, 1).click() + 1);
    assertThat(sound.cut(0.3, 1).strongest(50, 1000)).isCloseTo(170, within(0.05));
  }

  @ParameterizedTest
  @CsvSource({"white, 3", "pink, 0", "brown, -3"})
  void noiseHasItsSlopeAndLevel(String colour, double perOctave) {
    Sound sound = sound("noise", "colour: " + colour, 10);
    assertThat(sound.level()).isCloseTo(-24, within(0.5));
    assertThat(
            Sound.decibels(
                    sound.share(f -> f > 3200 && f < 6400) / sound.share(f -> f > 100 && f < 200))
                / 5)
        .isCloseTo(perOctave, within(0.3));
  }

  @Test
  void filteredNoiseStaysWithinTheBinsThatAreThere() {
    Harness harness = new Harness();
    harness.add("cells", "hodgepodge", "").into("histogram").into("envelope");
    Sound sound = Sound.of(harness.add("voice", "subtractive", "in: envelope").play(4.1)).cut(1, 4);
    assertThat(sound.level()).isGreaterThan(-40);
    assertThat(Sound.decibels(sound.share(hertz -> hertz > 8500))).isLessThan(-60);
    assertThat(Sound.decibels(sound.share(hertz -> hertz < 1400))).isLessThan(-35);
  }

  @ParameterizedTest
  @CsvSource({"low, 3000, 3000, 4500", "high, 2000, 1000, 1500", "curve, log, 1000, 2450"})
  void theBandFollowsItsSettings(String setting, String value, double from, double to) {
    ModuleUnderTest filter =
        new Harness()
            .feedValues("curve", new double[] {1, 0})
            .into("subtractive", "low: 1000, high: 6000");
    filter.at(4800).set(setting, value);
    assertThat(
            Sound.of(filter.play(0.6))
                .cut(0.3, 0.6)
                .share(hertz -> hertz > from - 50 && hertz < to + 50))
        .isGreaterThan(0.99);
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
    Harness harness = new Harness();
    harness.feedAudio("chord", chord.samples);
    ModuleUnderTest filter =
        harness
            .feedValues("curve", new double[] {0.8, 0, 0.2})
            .into("subtractive", "source: chord, low: 1000, high: 4000");
    Sound expected =
        Sound.of(
            24_000,
            i ->
                0.1 * Math.sin(2 * Math.PI * 1500 * (i + 24_000 - 3072) / 48_000)
                    + 0.025 * Math.sin(2 * Math.PI * 3500 * (i + 24_000 - 3072) / 48_000));
    assertThat(Sound.of(filter.play(1)).cut(0.5, 1).errorAgainst(expected)).isLessThan(-60);
  }
}
