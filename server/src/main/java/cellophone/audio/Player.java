package cellophone.audio;

import cellophone.api.Audio;
import cellophone.engine.Engine;
import cellophone.engine.Parking;
import cellophone.engine.PlaybackClock;
import cellophone.engine.Threads;
import cellophone.engine.Watchdog;
import cellophone.patch.AudioSettings;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The audio thread. It makes blocks as a sound card takes them, or else by the system clock; in a
 * cluster, by the clock that the machines share.
 */
public final class Player implements AutoCloseable {
  /** The system clock takes over from a card that takes nothing for this long. */
  private static final long PATIENCE_NANOS = 250_000_000;

  /** The piece does not wait longer than this for a card that is slow to open. */
  private static final long OPENING_NANOS = 4_000_000_000L;

  private final Engine engine;
  private final AudioSettings audio;
  private final PlaybackClock clock;
  private final Consumer<Audio> listener;
  private final @Nullable CardKeeper keeper;
  private final @Nullable Tether tether;
  private final Parking parking = new Parking(false);
  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final long blockNanos;
  private final long patience;
  private volatile boolean onSystemClock;
  private volatile boolean stopped;
  private volatile @Nullable Throwable failure;
  private long madeAt;

  /**
   * Nothing plays until it is started.
   *
   * @param card null to use none
   * @param clock is set by the player, but in a cluster only followed
   * @param listener is lent each block on the audio thread
   */
  public Player(
      Engine engine, @Nullable SoundCard card, PlaybackClock clock, Consumer<Audio> listener) {
    this.engine = engine;
    this.clock = clock;
    this.listener = listener;
    audio = engine.patch().audio();
    blockNanos = 1_000_000_000L * audio.block() / audio.rate();
    patience = Math.max(PATIENCE_NANOS, 2_000_000_000L * audio.buffer() / audio.rate());
    boolean follows = engine.patch().machines().here() != null;
    tether = follows ? new Tether(engine, clock, this::make, patience) : null;
    keeper =
        card == null
            ? null
            : new CardKeeper(
                card,
                audio,
                engine.health(),
                line ->
                    new Feed(
                        line,
                        audio,
                        follows ? new PlaybackClock(audio.rate(), System.nanoTime()) : clock,
                        engine.health(),
                        parking));
  }

  /** Returns once the piece is under way, on a card or without one. */
  public void start() {
    engine.start();
    if (keeper != null) {
      threads.add(Threads.start("card-keeper", keeper::run));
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
    Feed feed = feed();
    return feed != null && feed.isSounding();
  }

  private @Nullable Feed feed() {
    return keeper == null ? null : keeper.feed();
  }

  /** What has ended the audio thread; null while all is well. */
  public @Nullable Throwable failure() {
    return failure;
  }

  private void run() {
    try {
      if (tether == null) {
        lead();
      } else {
        follow(tether);
      }
    } catch (RuntimeException | Error e) {
      if (!Watchdog.isDismissal(e)) {
        failure = e;
      }
    }
  }

  private void follow(Tether to) {
    for (long began = System.nanoTime(); !stopped; ) {
      onSystemClock = hasNoCard(System.nanoTime() - began);
      long wait = to.step(feed());
      if (wait > 0) {
        parking.pauseNanos(wait);
      }
    }
  }

  private boolean hasNoCard(long waited) {
    return keeper == null || keeper.hasFailed() || waited > OPENING_NANOS;
  }

  private void lead() {
    madeAt = System.nanoTime();
    Feed leader = null;
    while (!stopped) {
      Feed feed = feed();
      long waited = System.nanoTime() - madeAt;
      if (feed != null && feed.hasRoom()) {
        leader = feed;
        onSystemClock = false;
        feed.put(make());
      } else if (onSystemClock) {
        keepTime();
      } else if (leader == null ? hasNoCard(waited) : leader.isEnded() || waited > patience) {
        restartClock();
        onSystemClock = true;
      } else {
        parking.pauseNanos(10 * blockNanos);
      }
    }
  }

  /** Without a card, a block counts as heard from one block after it is made. */
  private void keepTime() {
    long now = System.nanoTime();
    long early = clock.nanosAt(engine.time()) - blockNanos - now;
    if (early < -patience) {
      engine.health().xruns.incrementAndGet();
      restartClock();
      return;
    }
    // Time that was lost is made up gently, so that the control stage can keep ahead.
    long wait = Math.max(early, madeAt + blockNanos / 2 - now);
    if (wait > 0) {
      parking.pauseNanos(wait);
    } else {
      make();
    }
  }

  private void restartClock() {
    clock.set(engine.time(), System.nanoTime() + blockNanos);
  }

  private Audio make() {
    madeAt = System.nanoTime();
    Audio block = engine.next();
    listener.accept(block);
    return block;
  }

  /** Fades the card out, and stops. */
  @Override
  public void close() {
    Feed feed = feed();
    if (feed != null && feed.isSounding()) {
      long silentAt = System.nanoTime() + feed.fadeOut();
      while (silentAt - System.nanoTime() > 0) {
        LockSupport.parkNanos(silentAt - System.nanoTime());
      }
    }
    stopped = true;
    parking.wake();
    if (keeper != null) {
      keeper.stop();
    }
    threads.forEach(thread -> Threads.join(thread, 1000));
  }
}
