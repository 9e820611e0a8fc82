package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import java.lang.ref.WeakReference;
import java.util.List;
import org.junit.jupiter.api.Test;

class CommandFeedTest {
  private static final String PATCH = "modules: {room: {type: sensor}}";

  /** Plays an action with that many arguments, and returns a weak reference to them. */
  private static WeakReference<double[]> play(Piece piece, int arguments) throws Refusal {
    double[] values = new double[arguments];
    CommandScheduler scheduler = piece.engine.scheduler();
    Command command =
        new Command(piece.engine.patch().module("room"), "set", new Command.RunAction(values));
    scheduler.send(scheduler.admit(piece.engine.patch(), List.of(command)), 0);
    piece.play(0.1);
    return new WeakReference<>(values);
  }

  private static void awaitCollected(WeakReference<?> reference) {
    LivePiece.soon()
        .until(
            () -> {
              System.gc();
              return reference.get() == null;
            });
  }

  @Test
  void aClosedFeedHoldsNeitherEarlierNorLaterBatches() throws Refusal {
    try (Piece piece = Piece.of(PATCH)) {
      CommandFeed feed = piece.engine.scheduler().openFeed(batch -> true);
      WeakReference<double[]> earlier = play(piece, 1);
      System.gc();
      assertThat(earlier.get()).as("an open feed holds it").isNotNull();
      feed.close();
      WeakReference<double[]> later = play(piece, 1);
      awaitCollected(earlier);
      awaitCollected(later);
      assertThat(feed.poll()).isNull();
      assertThat(feed.isOverrun()).isFalse();
    }
  }

  @Test
  void aFeedThatIsNotReadOverrunsAndThenHoldsNothing() throws Refusal {
    try (Piece piece = Piece.of(PATCH);
        CommandFeed unread = piece.engine.scheduler().openFeed(batch -> true);
        CommandFeed read = piece.engine.scheduler().openFeed(batch -> true)) {
      WeakReference<double[]> first = play(piece, 1);
      assertThat(read.poll()).isNotNull();
      for (int megabytes = 0; megabytes < 40; megabytes += 8) {
        play(piece, 1 << 20);
        assertThat(read.poll()).isNotNull();
      }
      awaitCollected(first);
      assertThat(unread.isOverrun()).isTrue();
      assertThat(unread.poll()).isNull();
      assertThat(read.isOverrun()).isFalse();
    }
  }
}
