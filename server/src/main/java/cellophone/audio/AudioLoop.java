package cellophone.audio;

import cellophone.api.Audio;
import cellophone.engine.Engine;
import cellophone.engine.Watchdog;
import cellophone.patch.AudioSettings;
import cellophone.stream.PlaybackClock;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The audio thread. It makes blocks as a sound card takes them, or else by the system clock; in a
 * cluster, by the clock that the machines share.
 */
public final class AudioLoop implements AutoCloseable {
  /** The system clock takes over from a card that takes nothing for this long. */
  private static final long MIN_CARD_TIMEOUT_NANOS = 250_000_000;

  /** The piece does not wait longer than this for a card that is slow to open. */
  private static final long OPEN_TIMEOUT_NANOS = 4_000_000_000L;

  private final Engine engine;
  private final AudioSettings audio;
  private final PlaybackClock clock;
  private final Consumer<Audio> listener;
  private final @Nullable CardReconnector reconnector;
  private final @Nullable ClockFollower follower;
  private final Parker parker = new Parker(false);
  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final long blockNanos;
  private final long cardTimeoutNanos;
  private volatile boolean onSystemClock;
  private volatile boolean stopped;
  private volatile @Nullable Throwable failure;
  private long renderedAt;

  /**
   * Nothing plays until it is started.
   *
   * @param card null to use none
   * @param clock is set by the player, but in a cluster only followed
   * @param listener is lent each block on the audio thread
   */
  public AudioLoop(
      Engine engine, @Nullable SoundCard card, PlaybackClock clock, Consumer<Audio> listener) {
    this.engine = engine;
    this.clock = clock;
    this.listener = listener;
    audio = engine.patch().audio();
    blockNanos = 1_000_000_000L * audio.block() / audio.rate();
    cardTimeoutNanos =
        Math.max(MIN_CARD_TIMEOUT_NANOS, 2_000_000_000L * audio.buffer() / audio.rate());
    boolean follows = engine.patch().cluster().localMachine() != null;
    follower = follows ? new ClockFollower(engine, clock, this::render, cardTimeoutNanos) : null;
    reconnector =
        card == null
            ? null
            : new CardReconnector(
                card,
                audio,
                engine.health(),
                line ->
                    new CardWriter(
                        line,
                        audio,
                        follows ? new PlaybackClock(audio.rate(), System.nanoTime()) : clock,
                        engine.health(),
                        parker));
  }

  /** Returns once the piece is under way, on a card or without one. */
  public void start() {
    engine.start();
    if (reconnector != null) {
      threads.add(Threads.start("card-keeper", reconnector::run));
    }
    threads.add(Threads.startUrgent("audio", this::run));
    while (!onSystemClock && !isSounding() && failure == null) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  /** Goes on with a new audio thread, since a module has kept the last. */
  public void replaceThread() {
    threads.removeIf(thread -> !thread.isAlive());
    threads.add(Threads.startUrgent("audio", this::run));
  }

  private boolean isSounding() {
    CardWriter writer = writer();
    return writer != null && writer.isSounding();
  }

  private @Nullable CardWriter writer() {
    return reconnector == null ? null : reconnector.feed();
  }

  /** What has ended the audio thread; null while all is well. */
  public @Nullable Throwable failure() {
    return failure;
  }

  private void run() {
    try {
      if (follower == null) {
        lead();
      } else {
        follow(follower);
      }
    } catch (RuntimeException | Error e) {
      if (!Watchdog.isThreadReplaced(e)) {
        failure = e;
      }
    }
  }

  private void follow(ClockFollower to) {
    for (long began = System.nanoTime(); !stopped; ) {
      onSystemClock = hasNoCard(System.nanoTime() - began);
      long wait = to.step(writer());
      if (wait > 0) {
        parker.pauseNanos(wait);
      }
    }
  }

  private boolean hasNoCard(long waited) {
    return reconnector == null || reconnector.hasFailed() || waited > OPEN_TIMEOUT_NANOS;
  }

  private void lead() {
    renderedAt = System.nanoTime();
    CardWriter leader = null;
    while (!stopped) {
      CardWriter writer = writer();
      long waited = System.nanoTime() - renderedAt;
      if (writer != null && writer.hasRoom()) {
        leader = writer;
        onSystemClock = false;
        writer.put(render());
      } else if (onSystemClock) {
        stepOnSystemClock();
      } else if (leader == null
          ? hasNoCard(waited)
          : leader.isEnded() || waited > cardTimeoutNanos) {
        restartClock();
        onSystemClock = true;
      } else {
        parker.pauseNanos(10 * blockNanos);
      }
    }
  }

  /** Without a card, a block counts as heard from one block after it is made. */
  private void stepOnSystemClock() {
    long now = System.nanoTime();
    long early = clock.nanosAt(engine.time()) - blockNanos - now;
    if (early < -cardTimeoutNanos) {
      engine.health().xruns.incrementAndGet();
      restartClock();
      return;
    }
    // Time that was lost is made up gently, so that the control stage can keep ahead.
    long wait = Math.max(early, renderedAt + blockNanos / 2 - now);
    if (wait > 0) {
      parker.pauseNanos(wait);
    } else {
      render();
    }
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
    stopped = true;
    parker.wake();
    if (reconnector != null) {
      reconnector.stop();
    }
    threads.forEach(thread -> Threads.join(thread, 1000));
  }
}
