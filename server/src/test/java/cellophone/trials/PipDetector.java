package cellophone.trials;

import cellophone.testing.FakeCard;
import cellophone.testing.Piece;
import java.util.function.LongConsumer;

/** Reports the time of the first loud sample after each silence. */
final class PipDetector implements FakeCard.SampleListener {
  private final LongConsumer listener;
  private int quiet;

  PipDetector(LongConsumer listener) {
    this.listener = listener;
  }

  @Override
  public void hear(float sample, long nanos) {
    boolean loud = Math.abs(sample) > 0.005;
    if (loud && quiet > Piece.RATE / 2) {
      listener.accept(nanos);
    }
    quiet = loud ? 0 : quiet + 1;
  }
}
