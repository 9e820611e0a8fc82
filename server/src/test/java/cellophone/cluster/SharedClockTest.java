package cellophone.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SharedClockTest {
  private static final int RATE = 48_000;

  /**
   * Returns the worst error in milliseconds while pongs arrive, and the error after a minute
   * without any.
   */
  private static double[] follow(Random random, double skew, double jumpSeconds) {
    SharedClock clock = new SharedClock(RATE, 0);
    double origin = random.nextDouble() * 1e12;
    double worst = 0;
    long now = 0;
    for (; now < 200e9; now += 100_000_000) {
      double zero = origin + (now > 20e9 ? jumpSeconds * RATE : 0);
      long there = now + (long) (random.nextDouble() * 10e6);
      long back =
          there + (long) (random.nextDouble() * 10e6) + (random.nextInt(50) == 0 ? 80_000_000 : 0);
      if (random.nextInt(50) > 0) {
        clock.observe(now, zero + there * 1e-9 * RATE * (1 + skew), back);
      }
      if (now > 30e9) {
        worst = Math.max(worst, Math.abs(clock.at(back) - zero - back * 1e-9 * RATE * (1 + skew)));
      }
    }
    long later = now + 60_000_000_000L;
    double held = clock.at(later) - origin - jumpSeconds * RATE - later * 1e-9 * RATE * (1 + skew);
    return new double[] {1000 * worst / RATE, 1000 * Math.abs(held) / RATE};
  }

  @Property(tries = 40, seed = "8")
  void itFollowsThroughJitterLossSkewAndAJump(@ForAll Random random) {
    double[] errors = follow(random, (random.nextDouble() - 0.5) * 200e-6, random.nextInt(3) - 1);
    assertThat(errors[0]).isLessThan(1);
    assertThat(errors[1]).isLessThan(1);
  }

  @Test
  void aSlowFirstPongFromANewLeaderDoesNotMoveTheClock() {
    SharedClock clock = new SharedClock(RATE, 0);
    clock.observe(1_000_000_000, RATE + 48, 1_050_000_000);
    assertThat(clock.at(2_000_000_000)).isCloseTo(2 * RATE, within(1e-6));
    assertThat(clock.isSynchronized()).isFalse();
  }
}
