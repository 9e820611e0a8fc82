package cellophone.cluster;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.live.LiveSession;
import cellophone.testing.FakeCard;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** A fake sound card for one machine, which shows what that machine is playing now. */
final class Speaker {
  private final FakeCard card = new FakeCard(0);

  void plugInto(LiveSession.Options options) {
    options.card = card;
  }

  /** Records the next quarter of a second. */
  Sound record() {
    float[] samples = new float[Piece.RATE / 4];
    AtomicInteger count = new AtomicInteger();
    AtomicReference<Sound> recorded = new AtomicReference<>();
    card.firstChannel =
        (sample, nanos) -> {
          if (count.get() < samples.length) {
            samples[count.getAndIncrement()] = sample;
          } else {
            recorded.compareAndSet(null, new Sound(samples));
          }
        };
    return soon().until(recorded::get, sound -> sound != null);
  }

  void awaitTone(double hertz) {
    soon()
        .untilAsserted(
            () -> {
              Sound sound = record();
              assertThat(sound.level()).isGreaterThan(-40);
              assertThat(sound.strongest(100, 1200)).isCloseTo(hertz, within(4.0));
            });
  }
}
