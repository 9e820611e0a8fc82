package cellophone.mappers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Partials;
import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import cellophone.testing.Series;
import cellophone.testing.Sound;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartialsTest {
  private static final int[] PEAKS = {202, 291, 302, 313, 269, 277, 288, 235};

  private static List<Partials> mapped(String frames, String settings, int count) {
    Harness harness = new Harness();
    harness.add("levels", "sequence", "loop: off, frames: " + frames);
    return harness
        .add("tones", "partials", "in: levels, " + settings)
        .out()
        .frames(Partials.class, count);
  }

  private static Partials mapped(String settings) {
    return mapped("[[0.4, 0.3, 0.1]]", settings, 1).get(0);
  }

  @Test
  void tuningsAreRatiosToTheFundamental() {
    assertThat(mapped("fundamental: A2").frequencies()).containsExactly(110, 220, 330);
    assertThat(mapped("fundamental: 100, tuning: [1, 3/2, 2.76]").frequencies())
        .containsExactly(new double[] {100, 150, 276}, within(1e-9));
    assertThat(mapped("fundamental: 100, shift: 7").frequencies()[1])
        .isCloseTo(299.6614, within(1e-4));
    assertThat(mapped("tuning: [1, 2]").amplitudes()[2]).isZero();
  }

  @Test
  void aRandomTuningRisesWithinItsBounds() {
    double[] hertz =
        mapped("[" + Collections.nCopies(200, 1) + "]", "tuning: random, low: 300, high: 500", 1)
            .get(0)
            .frequencies();
    assertThat(hertz).isSorted().doesNotHaveDuplicates();
    assertThat(hertz[0]).isBetween(300.0, 310.0);
    assertThat(hertz[199]).isBetween(490.0, 500.0);
  }

  @Test
  void binsAndWeightsChooseTheLevels() {
    assertThat(mapped("bins: [2, 0], weights: [2], normalize: off").amplitudes())
        .containsExactly(0.2, 0.4);
    assertThat(mapped("normalize: on").amplitudes())
        .containsExactly(new double[] {0.5, 0.375, 0.125}, within(1e-12));
  }

  @Test
  void normalisingKeepsADecay() {
    assertThat(mapped("[[0.5], [0.25], [0.05]]", "normalize: on", 3).get(2).amplitudes()[0])
        .isCloseTo(0.1, within(0.001));
  }

  @Test
  void aPartialRisesWithItsLevel() {
    List<Partials> frames = mapped("[[1], [0.5], [0]]", "fundamental: 100, fm: 1200", 3);
    assertThat(frames.stream().mapToDouble(frame -> frame.frequencies()[0]).toArray())
        .containsExactly(new double[] {200, 141.42, 100}, within(0.05));
  }

  @Test
  void glidesFollowTheirPoints() {
    List<Partials> frames =
        mapped(
            "[[1, 1]]",
            "fundamental: 100, glide: [[[0, 0], [1, 1200]], [[0.5, 0], [1, -1200]]]",
            101);
    assertThat(frames.get(50).frequencies())
        .containsExactly(new double[] {141.42, 200}, within(0.01));
    assertThat(frames.get(100).frequencies()).containsExactly(200, 100);
  }

  @Test
  void aChangeOfPitchDoesNotWaitForASlowSource() {
    ModuleUnderTest tones =
        new Harness().add("sequence", "frames: [[1]], rate: 0.5").into("partials");
    Sound sound = Sound.of(tones.at(120_000).set("fundamental", 330).into("additive").play(3));
    assertThat(sound.cut(2.55, 2.75).strongest(100, 1000)).isCloseTo(330, within(0.1));
    assertThat(sound.click()).isLessThan(-70);
  }

  /** Generations 101 to 400 of the quasi-synchronic hodge podge, on its eight peaks. */
  private record Run(List<double[]> levels, Sound sound) {
    static Run of(int seed, boolean smoothed) {
      ModuleUnderTest bins =
          new Harness().seed(seed).add("cells", "hodgepodge", "").into("histogram");
      ModuleUnderTest source = smoothed ? bins.into("envelope") : bins;
      ModuleUnderTest synth =
          source.into("partials", "bins: " + Arrays.toString(PEAKS)).into("additive");
      Sound sound = Sound.of(synth.play(4.1)).cut(1.01, 4.01);
      double[][] all = source.out().values(401);
      return new Run(
          Arrays.stream(PEAKS)
              .mapToObj(bin -> Series.over(all, 101, 400, frame -> frame[bin]))
              .toList(),
          sound);
    }

    double flashing() {
      return levels.stream()
          .mapToDouble(level -> Series.deviation(level) / Series.mean(level))
          .average()
          .orElseThrow();
    }

    double harmonicShare() {
      return sound.share(hertz -> Math.abs(hertz - 220 * Math.rint(hertz / 220)) <= 5);
    }

    double share(int partial) {
      return Sound.decibels(sound.share(hertz -> Math.rint(hertz / 220) == partial + 1));
    }

    double energy(int partial) {
      return Arrays.stream(levels.get(partial)).map(e -> e * e).sum();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void envelopesTurnFlashingBinsIntoPartialsThatAreAlikeFromSeedToSeed(int seed) {
    Run raw = Run.of(seed, false);
    Run run = Run.of(seed, true);
    Run other = Run.of(seed + 10, true);
    assertThat(raw.flashing()).isGreaterThan(1.5);
    assertThat(run.flashing()).isLessThan(0.4);
    assertThat(raw.harmonicShare()).isLessThan(0.5);
    assertThat(run.harmonicShare()).isGreaterThan(0.98);
    double energy = IntStream.range(0, 8).mapToDouble(run::energy).sum();
    double difference = 0;
    for (int i = 0; i < 8; i++) {
      double share = run.share(i);
      assertThat(share).isCloseTo(Sound.decibels(run.energy(i) / energy), within(1.5));
      assertThat(share + run.sound.level())
          .isCloseTo(other.share(i) + other.sound.level(), within(3.0));
      double[] one = run.levels.get(i);
      double[] two = other.levels.get(i);
      difference +=
          IntStream.range(0, 300)
                  .mapToDouble(t -> Math.abs(one[t] - two[t]))
                  .average()
                  .orElseThrow()
              / Series.mean(one)
              / 8;
    }
    assertThat(difference).isGreaterThan(0.02);
  }
}
