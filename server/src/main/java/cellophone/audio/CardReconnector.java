package cellophone.audio;

import cellophone.engine.Health;
import cellophone.patch.AudioSettings;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.io.IOException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the sound card, watches it, and keeps trying when it is missing or has gone. */
final class CardReconnector {
  private static final Logger LOG = LoggerFactory.getLogger(CardReconnector.class);
  private static final String TOPIC = "card";
  private static final long WATCH_NANOS = 100_000_000;
  private static final long FIRST_RETRY_NANOS = 250_000_000;
  private static final long LAST_RETRY_NANOS = 2_000_000_000;

  private final SoundCard card;
  private final AudioSettings audio;
  private final Health health;
  private final Function<SoundCard.Line, CardWriter> feeds;
  private final Parker parker = new Parker(false);
  private volatile @Nullable CardWriter writer;
  private volatile boolean failed;
  private volatile boolean stopped;
  private String trouble = "";

  CardReconnector(
      SoundCard card,
      AudioSettings audio,
      Health health,
      Function<SoundCard.Line, CardWriter> feeds) {
    this.card = card;
    this.audio = audio;
    this.health = health;
    this.feeds = feeds;
  }

  @Nullable CardWriter feed() {
    return writer;
  }

  /** Whether an attempt has come to nothing. */
  boolean hasFailed() {
    return failed;
  }

  void run() {
    long retry = FIRST_RETRY_NANOS;
    while (!stopped) {
      try {
        retry = play(card.open(audio)) ? FIRST_RETRY_NANOS : retry;
      } catch (IOException | RuntimeException | LinkageError e) {
        report(
            e instanceof IOException
                ? String.valueOf(e.getMessage())
                : "the sound card failed: " + e);
      }
      failed = true;
      long until = System.nanoTime() + retry;
      while (!stopped && until - System.nanoTime() > 0) {
        parker.pauseNanos(until - System.nanoTime());
      }
      retry = Math.min(LAST_RETRY_NANOS, 2 * retry);
    }
  }

  /** Returns, when the card has gone, whether it ever played. */
  private boolean play(SoundCard.Line line) {
    CardWriter open = feeds.apply(line);
    health.device(line.name());
    writer = open;
    Threads.startUrgent("card", open::run);
    boolean played = false;
    while (!stopped && !open.isEnded() && !open.isStalled()) {
      if (!played && open.isSounding()) {
        played = true;
        if (!trouble.isEmpty()) {
          LOG.info("sound goes to '{}'", line.name());
        }
        trouble = "";
        health.problem(TOPIC, null);
      }
      parker.pauseNanos(WATCH_NANOS);
    }
    writer = null;
    health.device("none");
    if (!stopped) {
      report("'" + line.name() + (open.isEnded() ? "' has gone" : "' takes no more sound"));
    }
    open.close();
    return played;
  }

  private void report(String what) {
    health.problem(
        TOPIC, what + "; the piece runs on the system clock, and goes on looking for a card");
    trouble = what;
  }

  void stop() {
    stopped = true;
    parker.wake();
  }
}
