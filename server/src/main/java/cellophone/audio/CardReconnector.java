package cellophone.audio;

import cellophone.engine.Health;
import cellophone.patch.AudioSettings;
import cellophone.stream.PlaybackClock;
import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens the sound card, watches it, and opens it again whenever it has gone or stalled. It also
 * owns the card thread, which runs the {@link CardWriter} of the open card.
 */
final class CardReconnector implements ThreadJob, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CardReconnector.class);
  private static final String TOPIC = "card";
  private static final long POLL_NANOS = 100_000_000;
  private static final long FIRST_RETRY_NANOS = 250_000_000;
  private static final long MAX_RETRY_NANOS = 2_000_000_000;

  private final SoundCard card;
  private final AudioSettings audio;
  private final Health health;
  private final Supplier<PlaybackClock> clocks;
  private final SupervisedThread audioThread;
  private final SupervisedThread cardThread;
  private final SupervisedThread thread;
  private final DeviceCloser closer;
  private SoundCard.@Nullable Line line;
  private volatile @Nullable CardWriter writer;
  private volatile boolean failed;
  private boolean missing;
  private long retryDelay = FIRST_RETRY_NANOS;
  private long retryAt = System.nanoTime();

  /**
   * Opens nothing until it is started.
   *
   * @param clocks gives the clock that a newly opened card sets
   * @param audioThread is woken whenever the card has room
   */
  CardReconnector(
      SoundCard card,
      AudioSettings audio,
      Health health,
      Supervisor supervisor,
      Supplier<PlaybackClock> clocks,
      SupervisedThread audioThread) {
    this.card = card;
    this.audio = audio;
    this.health = health;
    this.clocks = clocks;
    this.audioThread = audioThread;
    cardThread = supervisor.realTimeThread("card", new WriteJob());
    thread = supervisor.thread("card-reconnect", this);
    closer = new DeviceCloser(supervisor, "card-close");
  }

  private final class WriteJob implements ThreadJob {
    @Override
    public long step() {
      CardWriter open = writer;
      return open == null ? UNTIL_WOKEN : open.step();
    }

    /** The reconnector then closes the card and opens it again. */
    @Override
    public void cleanUp() {
      CardWriter open = writer;
      if (open != null) {
        open.end();
      }
    }
  }

  void start() {
    closer.start();
    cardThread.start();
    thread.start();
  }

  /** Null while no card is open. */
  @Nullable CardWriter writer() {
    return writer;
  }

  /** Whether the card has ever failed to open, or been lost. */
  boolean hasFailed() {
    return failed;
  }

  @Override
  public long step() {
    CardWriter open = writer;
    if (open == null) {
      if (retryAt - System.nanoTime() <= 0) {
        connect();
      }
      return writer == null ? retryAt - System.nanoTime() : POLL_NANOS;
    }
    SoundCard.Line playing = open.line();
    if (open.isEnded()) {
      lose("'" + playing.name() + "' has gone");
    } else if (open.isStalled()) {
      open.end();
      cardThread.replace();
      lose("'" + playing.name() + "' takes no more sound");
    } else if (open.isSounding()) {
      if (missing) {
        LOG.info("sound goes to '{}'", playing.name());
      }
      missing = false;
      retryDelay = FIRST_RETRY_NANOS;
      health.problem(TOPIC, playing.restoreRouting());
    }
    return POLL_NANOS;
  }

  private void connect() {
    try {
      disconnect();
      line = card.open(audio);
      CardWriter open = new CardWriter(line, audio, clocks.get(), health, audioThread, cardThread);
      health.device(line.name());
      writer = open;
      cardThread.wake();
    } catch (IOException e) {
      lose(String.valueOf(e.getMessage()));
    } catch (RuntimeException | LinkageError e) {
      // A driver that throws is polled as often as a missing card, not at the thread's back-off.
      thread.report(e);
      lose("the sound card failed: " + e);
    }
  }

  private void lose(String why) {
    failed = true;
    missing = true;
    health.problem(
        TOPIC, why + "; the piece runs on the system clock, and goes on looking for a card");
    disconnect();
    retryAt = System.nanoTime() + retryDelay;
    retryDelay = Math.min(MAX_RETRY_NANOS, 2 * retryDelay);
  }

  private void disconnect() {
    CardWriter open = writer;
    writer = null;
    health.device("none");
    if (open != null) {
      open.end();
    }
    if (line != null) {
      closer.close(line);
      line = null;
    }
  }

  /** Closes a card that was only half opened. One that is playing is left alone. */
  @Override
  public void cleanUp() {
    if (writer == null) {
      lose("the sound card failed");
    }
  }

  @Override
  public void finish() {
    disconnect();
    closer.close();
  }

  @Override
  public void close() {
    thread.close(1000);
    cardThread.close(100);
  }
}
