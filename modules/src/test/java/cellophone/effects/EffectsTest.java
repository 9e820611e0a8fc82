package cellophone.effects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Series;
import cellophone.testing.Sound;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EffectsTest {
  private static ModuleUnderTest source(Sound sound) {
    return new Harness().feedAudio("source", sound.samples);
  }

  private static Sound sine(double hertz) {
    return Sound.of(48_000, i -> 0.1 * Math.sin(2 * Math.PI * hertz * i / 48_000));
  }

  @ParameterizedTest
  @CsvSource({
    "lowpass, 100, 1",
    "lowpass, 1000, 2",
    "lowpass, 4000, 0.0632",
    "highpass, 250, 0.0659",
    "highpass, 1000, 2",
    "bandpass, 1000, 1",
    "notch, 1000, 0",
    "notch, 100, 1"
  })
  void aFilterHasTheResponseOfItsAnalogue(String mode, double hertz, double gain) {
    ModuleUnderTest filter = source(sine(hertz)).into("filter", "resonance: 2, mode: " + mode);
    assertThat(Sound.of(filter.play(1)).cut(0.5, 1).amplitude(hertz) / 0.1)
        .isCloseTo(gain, within(0.011 * gain + 1e-4));
  }

  @Test
  void aFilterTakesSuddenChangesWithoutAClick() {
    ModuleUnderTest filter = source(sine(200)).into("filter");
    filter
        .at(5000)
        .set("cutoff", 100)
        .at(10_050)
        .set("mode", "highpass")
        .at(15_070)
        .set("resonance", 10);
    assertThat(Sound.of(filter.play(0.5)).click()).isLessThan(-70);
  }

  @Test
  void aMixHasGainsAndFadesFromFirstToLast() {
    Harness harness = new Harness();
    harness.feedAudio("a", Sound.of(48_000, i -> 0.1).samples);
    harness.feedAudio("b", Sound.of(48_000, i -> 2).samples);
    harness.feedAudio("c", Sound.of(48_000, i -> 0.4).samples);
    ModuleUnderTest mix = harness.add("mix", "in: [a, b, c], gains: [0, -20dB]");
    mix.at(4800).set("fade", 0).at(9600).set("fade", 1).at(14_400).set("fade", 0.25);
    float[] samples = mix.play(0.4).out().samples(0);
    assertThat(IntStream.range(0, 4).mapToDouble(i -> samples[4000 + 4800 * i]).toArray())
        .containsExactly(new double[] {0.7, 0.1, 0.4, 0.3}, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 4})
  void aReverbHasItsDecayTimeAndUncorrelatedChannels(double decay) {
    ModuleUnderTest reverb =
        source(new Sound(new float[] {0.5f})).into("reverb", "mix: 1, decay: " + decay);
    Sound tail = Sound.of(reverb.play(4));
    ToDoubleFunction<DoublePredicate> fall =
        band -> {
          Sound early = tail.cut(0.3, 0.5);
          Sound late = tail.cut(0.3 + decay / 4, 0.5 + decay / 4);
          return early.level()
              + Sound.decibels(early.share(band))
              - late.level()
              - Sound.decibels(late.share(band));
        };
    assertThat(fall.applyAsDouble(hertz -> hertz < 800)).isCloseTo(15, within(1.5));
    assertThat(fall.applyAsDouble(hertz -> hertz > 4500 && hertz < 5500))
        .isCloseTo(30, within(4.0));
    assertThat(
            Series.correlation(
                tail.cut(0.1, 1).stream().toArray(),
                Sound.of(reverb, 1).cut(0.1, 1).stream().toArray()))
        .isCloseTo(0, within(0.15));
    Sound dense = tail.cut(0.2, 0.25);
    assertThat(dense.peak() / Math.sqrt(dense.power())).as("no echo stands out").isLessThan(5);
  }
}
