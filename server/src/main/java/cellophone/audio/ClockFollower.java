package cellophone.audio;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.dsp.Resampler;
import cellophone.engine.Engine;
import cellophone.engine.WarmUp;
import cellophone.patch.AudioSettings;
import cellophone.stream.PlaybackClock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the sound in time with a cluster's shared clock, on the audio thread. It resamples to
 * cancel the card's drift. When the lag is too large for that, it fades out, lets the engine catch
 * up or wait, and fades in.
 */
final class ClockFollower {
  /** The largest change of speed, which is 3.5 cents. */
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

  /** The number of frames given to the card. Blocks for the card carry this as their time. */
  private long written;

  private @Nullable CardWriter lastWriter;
  private long lastWriteAt;
  private boolean audible;
  private double gain;
  private double drift;

  // The engine's newest block, and the sample that the resampler reads next.
  private Audio block;
  private long next;

  /** A card that accepts nothing for {@code cardTimeoutNanos} no longer sets the pace. */
  ClockFollower(
      Engine engine, PlaybackClock clock, Supplier<Audio> renderer, long cardTimeoutNanos) {
    this.engine = engine;
    this.clock = clock;
    this.renderer = renderer;
    this.cardTimeoutNanos = cardTimeoutNanos;
    audio = engine.output();
    resampler = new Resampler(audio.channels(), 1 + MAX_TRIM);
    out = Shape.audio(audio.channels(), audio.block()).newFrame();
    block = out;
    WarmUp.now(Resampler.KERNEL, Resampler::exercise);
  }

  /** Feeds the card or advances the engine. Returns the nanoseconds that the caller may sleep. */
  long step(@Nullable CardWriter writer) {
    long now = System.nanoTime();
    if (writer != null && writer.hasRoom()) {
      audible &= writer.equals(lastWriter);
      lastWriter = writer;
      lastWriteAt = now;
      writer.put(nextCardBlock(writer.clock()));
      return 0;
    }
    boolean pacedByCard =
        writer != null
            && writer.equals(lastWriter)
            && !writer.isEnded()
            && now - lastWriteAt < cardTimeoutNanos;
    audible &= pacedByCard;
    return renderUnheard(writer != null && pacedByCard ? writer.clock() : null, now);
  }

  /**
   * While the output is silent, renders and discards a block if the shared clock says that one is
   * due. Returns the nanoseconds to sleep. The card's clock is null if there is no card.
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
      // Catching up is silent, so wait for the control stage rather than skip generations.
      return 1_000_000;
    }
    block = renderer.get();
    return 0;
  }

  /** Goes silent after a step that has thrown, and fades in again once it is back in time. */
  void reset() {
    audible = false;
  }

  /** The sample of the piece that is due when the card's next frame is heard. */
  private long dueSample(PlaybackClock card) {
    return clock.sampleAt(card.nanosAt(written));
  }

  /**
   * Returns the card's next block, which is silent until the engine is close to the shared clock.
   */
  Audio nextCardBlock(PlaybackClock card) {
    long due = dueSample(card);
    long behind = due - (engine.time() - engine.latency());
    if (!audible && card.isSettled() && behind >= 0 && behind < 4L * audio.block()) {
      block = renderer.get();
      next = due;
      resampler.reset();
      gain = 0;
      audible = true;
    }
    if (audible) {
      resample((due - (next - resampler.bufferedFrames())) / audio.rate(), card.isSettled());
    } else {
      out.clear();
    }
    out.stamp(written, audio.block(), false);
    written += audio.block();
    return out;
  }

  /** Corrects the lag, given in seconds, with a critically damped proportional-integral loop. */
  private void resample(double lag, boolean cardIsSettled) {
    boolean near = cardIsSettled && Math.abs(lag) < MAX_LAG_SECONDS;
    if (near && Math.abs(lag) < MAX_TRIM * SETTLING_SECONDS) {
      double integral =
          lag * audio.block() / audio.rate() / (4 * SETTLING_SECONDS * SETTLING_SECONDS);
      drift = clampTrim(drift - integral);
    }
    engine.health().offset = -lag;
    engine.health().drift = drift;
    resampler.play(source, 1 + clampTrim(lag / SETTLING_SECONDS - drift), out, 0, audio.block());
    gain =
        CardWriter.fade(
            out, gain, 1 / ((near ? FADE_IN_SECONDS : -FADE_OUT_SECONDS) * audio.rate()));
    audible = near || gain > 0;
  }

  private static double clampTrim(double trim) {
    return Math.max(-MAX_TRIM, Math.min(MAX_TRIM, trim));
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
