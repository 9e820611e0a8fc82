package cellophone.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlaybackClockTest {
  @ParameterizedTest
  @ValueSource(doubles = {100e-6, -100e-6})
  void followsACardThatRunsFastOrSlowForADayAndNeverRunsBackwards(double error) {
    Random random = new Random(1);
    PlaybackClock clock = new PlaybackClock(48_000, 0);
    clock.reset(0, 0);
    double worst = 0;
    long before = -1;
    boolean forwards = true;
    for (long sample = 2048; sample < 86_400L * 48_000; sample += 2048) {
      long heard = (long) (sample * 1e9 / 48_000 / (1 + error));
      // A card's position jitters by about half its buffer.
      clock.observe(sample + random.nextInt(-512, 512), heard);
      worst = Math.max(worst, (double) Math.abs(clock.nanosAt(sample) - heard));
      forwards &= clock.sampleAt(heard) > before;
      before = clock.sampleAt(heard);
    }
    assertThat(worst).isLessThan(17e6);
    assertThat(forwards).isTrue();
  }
}
