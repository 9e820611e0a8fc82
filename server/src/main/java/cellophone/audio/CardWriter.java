package cellophone.audio;

import static java.util.Objects.requireNonNull;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.engine.Health;
import cellophone.patch.AudioSettings;
import cellophone.stream.PlaybackClock;
import cellophone.support.SpscRing;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Feeds one open sound card. The audio thread puts blocks in a short queue, and the card thread
 * writes them, so a card that hangs never holds up the audio thread.
 */
final class CardWriter {
  private static final int BLOCKS = 2;
  private static final double FADE_SECONDS = 0.05;
  private static final long IDLE_NANOS = 100_000_000;

  /**
   * A card that accepts nothing for this long is closed. Sound servers get longer for their first
   * write.
   */
  private static final long STALL_NANOS = 1_500_000_000;

  private static final long FIRST_STALL_NANOS = 5_000_000_000L;

  private final SoundCard.Line line;
  private final AudioSettings audio;
  private final PlaybackClock clock;
  private final Health health;
  private final SupervisedThread audioThread;
  private final SupervisedThread cardThread;

  /**
   * Whether the card thread waits for a block. A wake-up would else cut its wait for the card
   * short.
   */
  private final AtomicBoolean idle = new AtomicBoolean();

  private final SpscRing<Audio> blocks;
  private final int blockBytes;
  private final byte[] bytes;
  private long expected = Long.MIN_VALUE;
  private long written;
  private double gain;
  private @Nullable DropoutDetector dropouts;
  private volatile long progressAt = System.nanoTime();
  private volatile boolean primed;
  private volatile boolean sounding;
  private volatile boolean fadingOut;
  private volatile boolean ended;

  /** The writer wakes the audio thread whenever the queue has room for a block. */
  CardWriter(
      SoundCard.Line line,
      AudioSettings audio,
      PlaybackClock clock,
      Health health,
      SupervisedThread audioThread,
      SupervisedThread cardThread) {
    this.line = line;
    this.audio = audio;
    this.clock = clock;
    this.health = health;
    this.audioThread = audioThread;
    this.cardThread = cardThread;
    blocks = new SpscRing<>(BLOCKS, Shape.audio(audio.channels(), audio.block())::newFrame);
    blockBytes = audio.block() * audio.channels() * line.format().bytes();
    bytes = new byte[(BLOCKS + 1) * blockBytes];
  }

  /** One step of the card thread. Returns the nanoseconds until the next. */
  long step() {
    if (ended) {
      return ThreadJob.UNTIL_WOKEN;
    } else if (dropouts == null) {
      prime();
      return 0;
    }
    idle.set(true);
    Audio block = blocks.peek();
    if (block == null) {
      progressAt = System.nanoTime();
      return IDLE_NANOS;
    }
    idle.set(false);
    writeQueued(block, dropouts);
    return 0;
  }

  /** Fills the card with silence first, or it would ask the engine for a whole buffer at once. */
  private void prime() {
    line.awaitRoom(blockBytes);
    write(1);
    if (written >= 2L * audio.buffer()) {
      dropouts = new DropoutDetector(audio.rate(), System.nanoTime());
      primed = true;
      audioThread.wake();
    }
  }

  private void writeQueued(Audio first, DropoutDetector detector) {
    boolean continuous = first.time() == expected;
    gain = continuous ? gain : 0;
    pack(first, 0);
    audioThread.wake();
    // Each write wakes the sound server, so send all queued blocks that fit in one write.
    int room = Math.min(bytes.length, line.awaitRoom(blockBytes)) / blockBytes;
    int count = 1;
    for (Audio block = blocks.peek();
        count < room && block != null && block.time() == expected;
        block = blocks.peek()) {
      pack(block, count++);
    }
    if (count > 1) {
      audioThread.wake();
    }
    write(count);
    long position = line.position();
    long now = System.nanoTime();
    long heardSample = expected - Math.max(0, written - position);
    // An error larger than the buffer is a long dropout, not jitter, so the clock jumps.
    if (!continuous
        || Math.abs(heardSample - clock.sampleAt(now)) > audio.buffer() + audio.rate() / 50) {
      clock.reset(heardSample, now);
    } else if (!ended) {
      clock.observe(heardSample, now);
    }
    if (detector.observe(position, now)) {
      health.xruns.incrementAndGet();
    }
    sounding = true;
  }

  /** Packs the queue's oldest block into that slot of the byte buffer, and releases it. */
  private void pack(Audio block, int slot) {
    expected = block.time() + audio.block();
    gain = fade(block, gain, (fadingOut ? -1 : 1) / (FADE_SECONDS * audio.rate()));
    line.format().pack(block, 0, audio.block(), bytes, slot * blockBytes);
    blocks.release();
  }

  private void write(int count) {
    if (!line.write(bytes, count * blockBytes)) {
      end();
    }
    written += (long) count * audio.block();
    progressAt = System.nanoTime();
  }

  /**
   * Applies a gain that moves by {@code step} each sample, between 0 and 1. Returns the final gain.
   */
  static double fade(Audio block, double gain, double step) {
    for (int c = 0; c < block.channels() && (gain < 1 || step < 0); c++) {
      float[] samples = block.channel(c);
      for (int i = 0; i < samples.length; i++) {
        samples[i] *= (float) Math.max(0, Math.min(1, gain + step * i));
      }
    }
    return Math.max(0, Math.min(1, gain + step * block.length()));
  }

  /** Maps the time of a block given to {@link #put} to the moment at which it is heard. */
  PlaybackClock clock() {
    return clock;
  }

  /** Whether the audio thread may call {@link #put}. */
  boolean hasRoom() {
    return primed && !ended && blocks.hasRoom();
  }

  /** Queues a copy of the block. Only the audio thread calls this. */
  void put(Audio block) {
    Audio slot = requireNonNull(blocks.claim());
    slot.copy(block);
    slot.stamp(block.time(), block.span(), false);
    blocks.publish();
    if (idle.getAndSet(false)) {
      cardThread.wake();
    }
  }

  /** Whether the card has been given a block of the piece, and is still open. */
  boolean isSounding() {
    return sounding && !ended;
  }

  boolean isEnded() {
    return ended;
  }

  /** Whether a write has been blocked for too long. */
  boolean isStalled() {
    long buffered = 2_000_000_000L * audio.buffer() / audio.rate();
    return System.nanoTime() - progressAt
        > Math.max(buffered, primed ? STALL_NANOS : FIRST_STALL_NANOS);
  }

  /** Starts a fade to silence, and returns the nanoseconds until the card has played it. */
  long fadeOut() {
    fadingOut = true;
    return (long) (1e9 * (FADE_SECONDS + (audio.buffer() + 4.0 * audio.block()) / audio.rate()));
  }

  /** Stops writing for good. The line is not closed. */
  void end() {
    ended = true;
    audioThread.wake();
  }

  SoundCard.Line line() {
    return line;
  }
}
