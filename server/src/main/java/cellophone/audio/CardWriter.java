package cellophone.audio;

import static java.util.Objects.requireNonNull;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.engine.Health;
import cellophone.patch.AudioSettings;
import cellophone.stream.PlaybackClock;
import cellophone.support.Parker;
import cellophone.support.SpscRing;
import cellophone.support.Threads;

/** One opening of a sound card: a short queue of blocks, and the thread that writes them. */
final class CardWriter {
  private static final int BLOCKS = 2;
  private static final double FADE_SECONDS = 0.05;

  /** A card that takes nothing for this long is given up. Sound servers are slow at first. */
  private static final long STALL_NANOS = 1_500_000_000;

  private static final long FIRST_STALL_NANOS = 5_000_000_000L;

  private final SoundCard.Line line;
  private final AudioSettings audio;
  private final PlaybackClock clock;
  private final Health health;
  private final Parker audioParker;
  private final Parker writerParker = new Parker(false);
  private final SpscRing<Audio> blocks;
  private final int blockBytes;
  private final byte[] bytes;
  private long expected = Long.MIN_VALUE;
  private long written;
  private double gain;
  private volatile long progressAt = System.nanoTime();
  private volatile boolean primed;
  private volatile boolean sounding;
  private volatile boolean fadingOut;
  private volatile boolean ended;

  /** The maker is woken whenever there is room for a block. */
  CardWriter(
      SoundCard.Line line,
      AudioSettings audio,
      PlaybackClock clock,
      Health health,
      Parker audioParker) {
    this.line = line;
    this.audio = audio;
    this.clock = clock;
    this.health = health;
    this.audioParker = audioParker;
    blocks = new SpscRing<>(BLOCKS, Shape.audio(audio.channels(), audio.block())::newFrame);
    blockBytes = audio.block() * audio.channels() * line.format().bytes();
    bytes = new byte[(BLOCKS + 1) * blockBytes];
  }

  /** Writes until the card fails or the feed is closed. */
  void run() {
    try {
      // Silence fills the card first, or it would ask the engine for its whole buffer at once.
      while (!ended && written < 2L * audio.buffer()) {
        line.awaitRoom(blockBytes);
        write(1);
      }
      primed = true;
      audioParker.wake();
      play();
    } finally {
      ended = true;
      audioParker.wake();
    }
  }

  private void play() {
    DropoutDetector dropouts = new DropoutDetector(audio.rate(), System.nanoTime());
    while (!ended) {
      Audio block = blocks.peek();
      if (block == null) {
        progressAt = System.nanoTime();
        writerParker.pause(0);
      } else {
        // Or each new block would end its wait for the card.
        writerParker.leave();
        writeQueued(block, dropouts);
      }
    }
  }

  private void writeQueued(Audio first, DropoutDetector dropouts) {
    boolean continuous = first.time() == expected;
    gain = continuous ? gain : 0;
    pack(first, 0);
    audioParker.wake();
    // Each write wakes the sound server, so all that is ready goes in one if it fits.
    int room = Math.min(bytes.length, line.awaitRoom(blockBytes)) / blockBytes;
    int count = 1;
    for (Audio block = blocks.peek();
        count < room && block != null && block.time() == expected;
        block = blocks.peek()) {
      pack(block, count++);
    }
    if (count > 1) {
      audioParker.wake();
    }
    write(count);
    long position = line.position();
    long now = System.nanoTime();
    long heard = expected - Math.max(0, written - position);
    // No jitter is as large as the buffer, so that is a long gap.
    if (!continuous || Math.abs(heard - clock.sampleAt(now)) > audio.buffer() + audio.rate() / 50) {
      clock.reset(heard, now);
    } else if (!ended) {
      clock.observe(heard, now);
    }
    if (dropouts.observe(position, now)) {
      health.xruns.incrementAndGet();
    }
    sounding = true;
  }

  /** Takes the oldest block of the queue into that place among the bytes. */
  private void pack(Audio block, int place) {
    expected = block.time() + audio.block();
    gain = fade(block, gain, (fadingOut ? -1 : 1) / (FADE_SECONDS * audio.rate()));
    line.format().pack(block, 0, audio.block(), bytes, place * blockBytes);
    blocks.release();
  }

  private void write(int count) {
    if (!line.write(bytes, count * blockBytes)) {
      ended = true;
    }
    written += (long) count * audio.block();
    progressAt = System.nanoTime();
  }

  /** Moves the gain by a step each sample, within 0 and 1, and returns where it ends. */
  static double fade(Audio block, double gain, double step) {
    for (int c = 0; c < block.channels() && (gain < 1 || step < 0); c++) {
      float[] samples = block.channel(c);
      for (int i = 0; i < samples.length; i++) {
        samples[i] *= (float) Math.max(0, Math.min(1, gain + step * i));
      }
    }
    return Math.max(0, Math.min(1, gain + step * block.length()));
  }

  /** When each block that it is given is heard, by the block's stamp. */
  PlaybackClock clock() {
    return clock;
  }

  /** For the audio thread. */
  boolean hasRoom() {
    return primed && !ended && blocks.hasRoom();
  }

  /** For the audio thread, when there is room. */
  void put(Audio block) {
    Audio slot = requireNonNull(blocks.claim());
    slot.copy(block);
    slot.stamp(block.time(), block.span(), false);
    blocks.publish();
    writerParker.wake();
  }

  /** Whether the piece has reached the card. */
  boolean isSounding() {
    return sounding && !ended;
  }

  boolean isEnded() {
    return ended;
  }

  /** Whether a write is stuck. */
  boolean isStalled() {
    long buffered = 2_000_000_000L * audio.buffer() / audio.rate();
    return System.nanoTime() - progressAt
        > Math.max(buffered, primed ? STALL_NANOS : FIRST_STALL_NANOS);
  }

  /** Returns the nanoseconds until the card is silent. */
  long fadeOut() {
    fadingOut = true;
    return (long) (1e9 * (FADE_SECONDS + (audio.buffer() + 4.0 * audio.block()) / audio.rate()));
  }

  /** Closing a stuck card may hang too, so that gets a thread of its own. */
  void close() {
    ended = true;
    writerParker.wake();
    Threads.join(Threads.start("card-close", line::close), 250);
  }
}
