package cellophone.attractors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
import cellophone.testing.Series;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LfoTest {
  private static double[] wave(String settings, int frames) {
    return Series.over(
        new Harness().add("wave", "lfo", settings).out().values(frames),
        0,
        frames - 1,
        frame -> frame[0]);
  }

  @ParameterizedTest
  @CsvSource({
    "sine, 0.5, 1, 0.5, 0",
    "triangle, 0.5, 1, 0.5, 0",
    "saw, 0, 0.25, 0.5, 0.75",
    "square, 1, 1, 0, 0"
  })
  void eachWaveformHasItsValuesAtTheQuarters(
      String waveform, double a, double b, double c, double d) {
    assertThat(wave("frequency: 1, rate: 4, waveform: " + waveform, 5))
        .containsExactly(new double[] {a, b, c, d, a}, within(1e-9));
  }

  @Test
  void driftWandersWithoutJumping() {
    double[] wave = wave("frequency: 1, waveform: drift", 3000);
    assertThat(Series.deviation(wave)).isGreaterThan(0.15);
    assertThat(
            IntStream.range(1, 3000)
                .mapToDouble(t -> Math.abs(wave[t] - wave[t - 1]))
                .max()
                .orElseThrow())
        .isLessThan(0.016);
  }
}
