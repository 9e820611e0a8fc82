package cellophone.audio;

import cellophone.api.Audio;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.stream.PlaybackClock;
import cellophone.support.SupervisedThread;
import cellophone.support.Supervisor;
import cellophone.support.ThreadJob;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The audio thread. It renders blocks as fast as the sound card takes them, or by the system clock
 * while there is no card. In a cluster it follows the shared clock instead.
 */
public final class AudioLoop implements AutoCloseable {
  /** The system clock takes over from a card that accepts nothing for this long. */
  private static final long MIN_CARD_TIMEOUT_NANOS = 250_000_000;

  /** The piece starts without a card that takes longer than this to open. */
  private static final long OPEN_TIMEOUT_NANOS = 4_000_000_000L;

  private final Engine engine;
  private final AudioSettings audio;
  private final PlaybackClock clock;
  private final Consumer<Audio> listener;
  private final @Nullable CardReconnector reconnector;
  private final @Nullable ClockFollower follower;
  private final SupervisedThread thread;

  private final long blockNanos;
  private final long cardTimeoutNanos;
  private volatile boolean onSystemClock;
  private volatile boolean hasFailed;
  private long startedAt;
  private long renderedAt;

  /** The card that was given the last block; null before the first. */
  private @Nullable CardWriter lastWriter;

  /**
   * Nothing plays until it is started.
   *
   * @param card null to use none
   * @param clock is set by this loop, except in a cluster, where it is followed
   * @param listener is called with each block on the audio thread, and must not keep it
   */
  public AudioLoop(
      Engine engine, @Nullable SoundCard card, PlaybackClock clock, Consumer<Audio> listener) {
    this.engine = engine;
    this.clock = clock;
    this.listener = listener;
    audio = engine.output();
    blockNanos = 1_000_000_000L * audio.block() / audio.rate();
    cardTimeoutNanos =
        Math.max(MIN_CARD_TIMEOUT_NANOS, 2_000_000_000L * audio.buffer() / audio.rate());
    boolean follows = engine.patch().cluster().localMachine() != null;
    follower = follows ? new ClockFollower(engine, clock, this::render, cardTimeoutNanos) : null;
    Supervisor supervisor = engine.health().supervisor();
    thread = supervisor.realTimeThread("audio", new Job());
    reconnector =
        card == null
            ? null
            : new CardReconnector(
                card,
                audio,
                engine.health(),
                supervisor,
                () -> follows ? new PlaybackClock(audio.rate(), System.nanoTime()) : clock,
                thread);
  }

  /** Returns once the piece is playing, with a card or without. */
  public void start() {
    engine.start();
    startedAt = System.nanoTime();
    renderedAt = startedAt;
    if (reconnector != null) {
      reconnector.start();
    }
    thread.start();
    while (!onSystemClock && !isSounding() && !hasFailed) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  /** Starts a new audio thread, because the present one is stuck in a module. */
  public void replaceThread() {
    thread.replace();
  }

  private boolean isSounding() {
    CardWriter writer = writer();
    return writer != null && writer.isSounding();
  }

  private @Nullable CardWriter writer() {
    return reconnector == null ? null : reconnector.writer();
  }

  private final class Job implements ThreadJob {
    @Override
    public long step() {
      if (follower == null) {
        return stepAlone();
      }
      onSystemClock = hasNoCard();
      return follower.step(writer());
    }

    @Override
    public void cleanUp() {
      hasFailed = true;
      if (follower != null) {
        follower.reset();
      }
    }
  }

  private boolean hasNoCard() {
    return reconnector == null
        || reconnector.hasFailed()
        || System.nanoTime() - startedAt > OPEN_TIMEOUT_NANOS;
  }

  private long stepAlone() {
    CardWriter writer = writer();
    if (writer != null && writer.hasRoom()) {
      lastWriter = writer;
      onSystemClock = false;
      writer.put(render());
    } else if (onSystemClock) {
      return stepOnSystemClock();
    } else if (lastWriter == null
        ? hasNoCard()
        : lastWriter.isEnded() || System.nanoTime() - renderedAt > cardTimeoutNanos) {
      restartClock();
      onSystemClock = true;
    } else {
      return 10 * blockNanos;
    }
    return 0;
  }

  /** Without a card, a block counts as heard one block after it is rendered. */
  private long stepOnSystemClock() {
    long now = System.nanoTime();
    long early = clock.nanosAt(engine.time()) - blockNanos - now;
    if (early < -cardTimeoutNanos) {
      engine.health().xruns.incrementAndGet();
      restartClock();
      return 0;
    }
    // Lost time is made up at twice real time at most, so that the control stage can keep ahead.
    long wait = Math.max(early, renderedAt + blockNanos / 2 - now);
    if (wait <= 0) {
      render();
    }
    return wait;
  }

  private void restartClock() {
    clock.reset(engine.time(), System.nanoTime() + blockNanos);
  }

  private Audio render() {
    renderedAt = System.nanoTime();
    Audio block = engine.next();
    listener.accept(block);
    return block;
  }

  /** Fades the card out, and stops. */
  @Override
  public void close() {
    CardWriter writer = writer();
    if (writer != null && writer.isSounding()) {
      long silentAt = System.nanoTime() + writer.fadeOut();
      while (silentAt - System.nanoTime() > 0) {
        LockSupport.parkNanos(silentAt - System.nanoTime());
      }
    }
    thread.close(1000);
    if (reconnector != null) {
      reconnector.close();
    }
  }
}
