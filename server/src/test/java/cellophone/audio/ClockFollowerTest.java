package cellophone.audio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.engine.Engine;
import cellophone.stream.PlaybackClock;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The test sets both the card's clock and the shared one, so it needs no real time. */
class ClockFollowerTest {
  private static final String SINE =
      "modules: {tone: {type: oscillator, waveform: sine, frequency: 1000}, out: {type: output, in: tone}}";

  /** Halfway through, the shared clock jumps ahead by {@code step} seconds. */
  private static Sound play(Engine engine, double partsPerMillion, double step, int seconds) {
    PlaybackClock shared = new PlaybackClock(Piece.RATE, 0);
    PlaybackClock card = new PlaybackClock(Piece.RATE, 0);
    ClockFollower follower = new ClockFollower(engine, shared, engine::next, Long.MAX_VALUE);
    Random jitter = new Random(2);
    float[] samples = new float[seconds * Piece.RATE / 256 * 256];
    for (int at = 0; at < samples.length; at += 256) {
      long now = (long) (at * 1e9 / Piece.RATE / (1 + partsPerMillion * 1e-6));
      shared.reset(Math.round(at < samples.length / 2 ? 0 : step * Piece.RATE), 0);
      card.observe(at - 100 + jitter.nextInt(200), now);
      while (follower.renderUnheard(card, now) == 0) {
        // Each call renders one block that is not heard.
      }
      System.arraycopy(follower.nextCardBlock(card).channel(0), 0, samples, at, 256);
    }
    return new Sound(samples);
  }

  @ParameterizedTest
  @ValueSource(ints = {-100, 100, 400})
  void aCardsDriftIsResampledAwayWithoutAClick(int fast) {
    try (Engine engine = new Engine(Piece.patch(SINE), Engine.Options.offline(1))) {
      Sound sound = play(engine, fast, 0, 60);
      assertThat(sound.cut(0, 1).peak()).as("until the card is known").isZero();
      assertThat(sound.click()).isLessThan(-80);
      assertThat(sound.cut(2, 59).level()).isCloseTo(-21, within(0.05));
      assertThat(sound.cut(49, 59).strongest(900, 1100))
          .isCloseTo(1000 / (1 + fast * 1e-6), within(0.02));
      assertThat(engine.health().drift * 1e6).isCloseTo(fast, within(25.0));
      assertThat(Math.abs(engine.health().offset)).isLessThan(0.0005);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 3, -0.7})
  void aStepOfTheClockIsFollowedWithoutAClick(double step) {
    try (Engine engine = new Engine(Piece.patch(SINE), Engine.Options.offline(1))) {
      Sound sound = play(engine, 0, step, 40);
      assertThat(sound.click()).isLessThan(-80);
      assertThat(sound.cut(20.05, 20.1).level() > -21.5)
          .as("a small one is not faded")
          .isEqualTo(step == 0.01);
      assertThat(sound.cut(22, 39).level()).isCloseTo(-21, within(0.05));
      assertThat(engine.time() / (double) Piece.RATE).isCloseTo(40 + step, within(0.02));
      assertThat(Math.abs(engine.health().offset)).isLessThan(0.0005);
    }
  }
}
