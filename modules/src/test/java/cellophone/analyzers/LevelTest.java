package cellophone.analyzers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
import cellophone.harness.ModuleUnderTest;
import java.util.List;
import org.junit.jupiter.api.Test;

class LevelTest {
  private static ModuleUnderTest tone() {
    return new Harness().add("oscillator", "waveform: sine, frequency: 566, gain: -17dB");
  }

  @Test
  void findsTheLoudnessOfATone() {
    assertThat(tone().into("level").out().values(20)[19][0]).isCloseTo(2 / 3.0, within(0.005));
  }

  @Test
  void findsTheBandOfATone() {
    double[] bands =
        tone().into("level", "bands: 5, low: 100, high: 3200").out("raw").values(100)[99];
    assertThat(bands[2]).isCloseTo(0.1, within(0.002));
    assertThat(List.of(bands[0], bands[1], bands[3], bands[4])).allMatch(level -> level < 0.04);
  }
}
