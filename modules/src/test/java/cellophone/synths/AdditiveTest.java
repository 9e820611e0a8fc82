package cellophone.synths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Partials;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Sound;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdditiveTest {
  private final Harness harness = new Harness();

  /** Partials whose levels go round these frames, 25 a second. */
  private ModuleUnderTest tones(Object frames, String settings) {
    return harness
        .add("sequence", "rate: 25, frames: " + frames)
        .into("partials", "normalize: off, " + settings);
  }

  private static ModuleUnderTest synth(ModuleUnderTest tones) {
    return tones.into("additive", "gain: 0");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 16, 1024})
  void movingLevelsMatchExactSines(int count) {
    Random random = new Random(count);
    List<Double> hertz = random.doubles(count, 40, 16_000).boxed().toList();
    List<List<Double>> levels =
        Stream.generate(() -> random.doubles(count, 0, 0.8 / count).boxed().toList())
            .limit(5)
            .toList();
    Sound sound =
        Sound.of(synth(tones(levels, "fundamental: 1, tuning: " + hertz)).play(20.2)).cut(20, 20.2);
    Sound exact =
        Sound.of(
            sound.samples.length,
            i -> {
              int n = 20 * 48_000 + i;
              List<Double> from = levels.get((n / 1920 + 4) % 5);
              List<Double> to = levels.get(n / 1920 % 5);
              return IntStream.range(0, count)
                  .mapToDouble(
                      p ->
                          (from.get(p) + (to.get(p) - from.get(p)) * (n % 1920) / 1920)
                              * Math.sin(2 * Math.PI * hertz.get(p) * n / 48_000))
                  .sum();
            });
    assertThat(sound.errorAgainst(exact)).isLessThan(-90);
  }

  @Test
  void thereIsNoSeamWhereTheKernelsHandOver() {
    // 200 steady partials use the inverse FFT, and oscillators while they glide.
    ModuleUnderTest tones = tones(List.of(Collections.nCopies(200, 0.004)), "fundamental: 10");
    Sound sound = Sound.of(synth(tones.at(9600).ramp("fundamental", 12, 0.2)).play(0.7));
    List<Partials> frames = tones.out().frames(Partials.class);
    double[] turns = new double[sound.samples.length + 1];
    double hertz = 10;
    double slope = 0;
    for (int n = 0, next = 0, left = 0; n < sound.samples.length; n++, left--) {
      if (next < frames.size() && frames.get(next).time() == n) {
        left = frames.get(next).span();
        slope = (frames.get(next++).frequencies()[0] - hertz) / left;
      }
      turns[n + 1] = turns[n] + (hertz + (left > 0 ? slope / 2 : 0)) / 48_000;
      hertz += left > 0 ? slope : 0;
    }
    assertThat(hertz).isCloseTo(12, within(1e-9));
    Sound exact =
        Sound.of(
            sound.samples.length,
            n ->
                IntStream.rangeClosed(1, 200)
                    .mapToDouble(p -> 0.004 * Math.sin(2 * Math.PI * p * turns[n]))
                    .sum());
    Sound error = Sound.of(sound.samples.length, n -> sound.samples[n] - exact.samples[n]);
    assertThat(error.cut(0.04, 0.68).peak()).isLessThan(1e-5);
  }

  @Test
  void partialsFadeOutBeforeTheyWouldAlias() {
    Sound sound =
        Sound.of(
                synth(tones("[[0.2, 0.2, 0.2]]", "fundamental: 1000, tuning: [21, 22.8, 30]"))
                    .play(1))
            .cut(0.1, 1);
    assertThat(sound.amplitude(21_000)).isCloseTo(0.2, within(1e-4));
    assertThat(sound.amplitude(22_800)).isCloseTo(0.1, within(1e-4));
    assertThat(sound.amplitude(18_000)).isLessThan(1e-6);
  }

  @Test
  void partialsAlternateBetweenTheChannelsUntilTheyAreSpread() {
    ModuleUnderTest synth =
        tones("[[0.2, 0.2]]", "fundamental: 200").into("additive", "gain: 0, channels: 2");
    Sound left = Sound.of(synth.at(24_000).set("spread", 1).play(1));
    assertThat(left.cut(0.1, 0.5).amplitude(400)).isLessThan(1e-6);
    assertThat(Sound.of(synth, 1).cut(0.1, 0.5).amplitude(400)).isCloseTo(0.2, within(1e-4));
    assertThat(left.cut(0.6, 1).amplitude(400)).isCloseTo(0.2 * Math.sqrt(0.5), within(1e-4));
    assertThat(left.click()).isLessThan(-70);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4, 9})
  void aSpreadFallsWithTheDistanceRoundTheChannels(int channels) {
    ModuleUnderTest synth =
        tones("[[0, 0.2]]", "fundamental: 200")
            .into("additive", "gain: 0, spread: 0.1, channels: " + channels);
    synth.at(5000).set("spread", 0.5).play(0.4);
    double[] weights =
        IntStream.range(0, channels)
            .mapToDouble(c -> Math.pow(0.5, Math.min(Math.abs(c - 1), channels - Math.abs(c - 1))))
            .toArray();
    double norm = Math.sqrt(DoubleStream.of(weights).map(weight -> weight * weight).sum());
    for (int c = 0; c < channels; c++) {
      assertThat(Sound.of(synth, c).cut(0.2, 0.4).amplitude(400))
          .isCloseTo(0.2 * weights[c] / norm, within(1e-4));
    }
  }

  @Test
  void aJumpOfGainDoesNotClick() {
    ModuleUnderTest synth = synth(tones("[[0.5]]", "fundamental: 220"));
    Sound sound = Sound.of(synth.at(10_050).set("gain", -96).at(20_100).set("gain", 0).play(1));
    assertThat(sound.cut(0.25, 0.4).peak()).isZero();
    assertThat(sound.click()).isLessThan(-60);
  }

  @Test
  void aSineIsAsPureAfterAnHour() {
    harness.blockSize(4096);
    ModuleUnderTest synth = synth(tones("[[0.5]]", "fundamental: 440"));
    for (double skipped : new double[] {0.2, 3600}) {
      harness.skip(skipped).play(1);
      Sound second = Sound.of(synth).cut(0, 1);
      assertThat(second.strongest(400, 500)).isCloseTo(440, within(0.002));
      assertThat(Sound.decibels(second.share(hertz -> Math.abs(hertz - 440) > 100)))
          .isLessThan(-100);
    }
  }
}
