package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

class BlockTimesTest {
  private final BlockTimes times = new BlockTimes();

  private void play(int seconds, long nanosPerBlock) {
    for (int block = 0; block < 200 * seconds; block++) {
      times.record(nanosPerBlock, 0.005);
    }
  }

  @Test
  void aBadSpellShowsAtOnceAfterHoursAndIsForgottenAfterTenMinutes() {
    play(3 * 3600, 100_000);
    play(5, 9_000_000);
    assertThat(times.overall(0.999)).isCloseTo(0.0001, withinPercentage(1));
    assertThat(times.recent(0.999)).isCloseTo(0.009, withinPercentage(1));
    play(290, 100_000);
    assertThat(times.recent(0.999)).isCloseTo(0.009, withinPercentage(1));
    play(311, 100_000);
    assertThat(times.recent(0.999)).isCloseTo(0.0001, withinPercentage(1));
  }
}
