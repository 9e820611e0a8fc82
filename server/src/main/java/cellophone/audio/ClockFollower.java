package cellophone.audio;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.dsp.Resampler;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.stream.PlaybackClock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Plays the piece by a clock that is not the card's. It resamples by the little that the card
 * drifts. Where the two are far apart it fades out, lets the piece catch up or wait, and fades in.
 * For the audio thread.
 */
final class ClockFollower {
  /** Three and a half cents. */
  private static final double MAX_TRIM = 0.002;

  private static final double SETTLING_SECONDS = 2;
  private static final double MAX_LAG_SECONDS = 0.025;
  private static final double FADE_OUT_SECONDS = 0.02;
  private static final double FADE_IN_SECONDS = 0.3;

  private final Engine engine;
  private final AudioSettings audio;
  private final PlaybackClock clock;
  private final Supplier<Audio> renderer;
  private final long cardTimeoutNanos;
  private final Resampler resampler;
  private final Resampler.Source source = this::read;
  private final Audio out;

  /** The card's own frames, which stamp what it is given. */
  private long written;

  private @Nullable CardWriter lastWriter;
  private long lastWriteAt;
  private boolean audible;
  private double gain;
  private double drift;

  // The newest block of the piece, and the sample that the resampler gets next.
  private Audio block;
  private long next;

  /** A card that takes nothing for the patience's nanoseconds is no longer waited for. */
  ClockFollower(
      Engine engine, PlaybackClock clock, Supplier<Audio> renderer, long cardTimeoutNanos) {
    this.engine = engine;
    this.clock = clock;
    this.renderer = renderer;
    this.cardTimeoutNanos = cardTimeoutNanos;
    audio = engine.patch().audio();
    resampler = new Resampler(audio.channels(), 1 + MAX_TRIM);
    out = Shape.audio(audio.channels(), audio.block()).newFrame();
    block = out;
    // Until it has been compiled, it would take most of a block's time.
    for (int done = 0; done < audio.rate(); done += audio.block()) {
      resampler.play((into, offset, count) -> {}, 1 + MAX_TRIM, out, 0, audio.block());
    }
  }

  /** Does the next thing, and returns the nanoseconds for which there is nothing more to do. */
  long step(@Nullable CardWriter writer) {
    long now = System.nanoTime();
    if (writer != null && writer.hasRoom()) {
      audible &= writer.equals(lastWriter);
      lastWriter = writer;
      lastWriteAt = now;
      writer.put(nextCardBlock(writer.clock()));
      return 0;
    }
    boolean led =
        writer != null
            && writer.equals(lastWriter)
            && !writer.isEnded()
            && now - lastWriteAt < cardTimeoutNanos;
    audible &= led;
    return renderUnheard(writer != null && led ? writer.clock() : null, now);
  }

  /**
   * While nothing is heard, the piece goes by the clock alone. The card is null if there is none.
   */
  long renderUnheard(@Nullable PlaybackClock card, long now) {
    if (audible) {
      return cardTimeoutNanos / 4;
    }
    engine.health().offset = 0;
    long due =
        card != null && card.isSettled()
            ? dueSample(card) - audio.block()
            : clock.sampleAt(now) + audio.block();
    long behind = due - (engine.time() - engine.latency());
    if (behind < 0) {
      return Math.min(cardTimeoutNanos / 4, -behind * 1_000_000_000 / audio.rate() + 1);
    } else if (behind > audio.lookahead() && engine.isLive() && !engine.isReady()) {
      // Nobody hears it catch up, so it can wait for its frames and leave no generation out.
      return 1_000_000;
    }
    block = renderer.get();
    return 0;
  }

  /** The sample of the piece that is due when the card's next frame is heard. */
  private long dueSample(PlaybackClock card) {
    return clock.sampleAt(card.nanosAt(written));
  }

  /** The card's next block. */
  Audio nextCardBlock(PlaybackClock card) {
    long wanted = dueSample(card);
    long behind = wanted - (engine.time() - engine.latency());
    if (!audible && card.isSettled() && behind >= 0 && behind < 4L * audio.block()) {
      block = renderer.get();
      next = wanted;
      resampler.reset();
      gain = 0;
      audible = true;
    }
    if (audible) {
      resample((wanted - (next - resampler.bufferedFrames())) / audio.rate(), card.isSettled());
    } else {
      out.clear();
    }
    out.stamp(written, audio.block(), false);
    written += audio.block();
    return out;
  }

  /** The lag is in seconds. The loop is critically damped. */
  private void resample(double lag, boolean sure) {
    boolean near = sure && Math.abs(lag) < MAX_LAG_SECONDS;
    if (near && Math.abs(lag) < MAX_TRIM * SETTLING_SECONDS) {
      double pull = lag * audio.block() / audio.rate() / (4 * SETTLING_SECONDS * SETTLING_SECONDS);
      drift = clampTrim(drift - pull);
    }
    engine.health().offset = -lag;
    engine.health().drift = drift;
    resampler.play(source, 1 + clampTrim(lag / SETTLING_SECONDS - drift), out, 0, audio.block());
    gain =
        CardWriter.fade(
            out, gain, 1 / ((near ? FADE_IN_SECONDS : -FADE_OUT_SECONDS) * audio.rate()));
    audible = near || gain > 0;
  }

  private static double clampTrim(double share) {
    return Math.max(-MAX_TRIM, Math.min(MAX_TRIM, share));
  }

  private void read(float[][] into, int offset, int count) {
    for (int done = 0; done < count; ) {
      while (next >= block.time() + block.length()) {
        block = renderer.get();
      }
      int from = (int) (next - block.time());
      int length = Math.min(count - done, block.length() - from);
      for (int c = 0; c < into.length; c++) {
        System.arraycopy(block.channel(c), from, into[c], offset + done, length);
      }
      done += length;
      next += length;
    }
  }
}
