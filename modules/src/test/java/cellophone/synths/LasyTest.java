package cellophone.synths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.harness.Harness;
import cellophone.testing.Sound;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LasyTest {
  private static Sound sound(String settings, double seconds) {
    return Sound.of(new Harness().add("ring", "lasy", settings).play(seconds));
  }

  @ParameterizedTest
  @ValueSource(doubles = {55, 261.63, 1234.5})
  void aPluckIsInTuneAndDecaysUpperPartialsFirst(double hertz) {
    Sound sound = sound("revive: off, frequency: " + hertz, 10);
    assertThat(
            1200
                * Math.log(sound.cut(0, 0.5).strongest(0.8 * hertz, 1.2 * hertz) / hertz)
                / Math.log(2))
        .isCloseTo(0, within(2.0));
    assertThat(sound.cut(0.5, 0.7).centroid()).isLessThan(sound.cut(0, 0.05).centroid());
    assertThat(sound.cut(1, 1.2).level()).isLessThan(sound.cut(0, 0.2).level() - 15);
    assertThat(sound.cut(9.8, 10).peak()).isLessThan(1e-9);
  }

  @Test
  void theFilterPresetGrowsDuller() {
    Sound sound = sound("preset: filter", 4);
    assertThat(sound.cut(3, 4).centroid()).isLessThan(0.7 * sound.cut(0, 0.1).centroid());
  }

  @Test
  void theGrowPresetGrowsBrighter() {
    Sound sound = sound("preset: grow", 8);
    assertThat(sound.cut(7, 8).share(hertz -> hertz > 500))
        .isGreaterThan(30 * sound.cut(0, 0.1).share(hertz -> hertz > 500));
  }

  @Test
  void aSoundThatHasDiedIsRevived() {
    assertThat(sound("", 8).cut(3, 8).peak()).isGreaterThan(0.1);
  }
}
