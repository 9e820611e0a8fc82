package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Dice;
import cellophone.api.Notes;
import cellophone.api.Tick;
import java.util.Arrays;

/** One voice of {@link Voices}: its note, its envelope and its graph. */
final class Voice {
  /** The release ends when it has fallen by 60 dB. */
  private static final double END = 0.001;

  /**
   * The envelope's settings per sample. Attack and steal are increments, decay and release are
   * factors, and sustain is a level.
   */
  static final class Envelope {
    double attack;
    double decay;
    double sustain;
    double release;
    double steal;

    /** The factor per sample that falls by 60 dB in that many samples. */
    static double decayFactor(double samples) {
      return StrictMath.exp(-6.907755278982137 / Math.max(1, samples));
    }
  }

  final VoiceGraph graph;

  /** The id of the newest note, which may be waiting for the previous one to fade out. */
  long id;

  long serial;
  boolean held;
  private boolean waiting;
  private double pitch;
  private double velocity;
  private int channel;
  private double nextLevel;

  // The note that is sounding.
  private boolean sounding;
  private long channelSlot;
  private double level;
  private double attackLevel;
  private double sustain;

  /** What is left of the decay. It is kept apart from the sustain so that a step is one product. */
  private double aboveSustain;

  private double releaseLevel;
  private double stealLevel;

  // The last tick, in which one note may have ended and the next begun, on other channels.
  private long earlierSlot;
  private int startedAt;
  private int renderedUntil;

  Voice(VoiceGraph graph) {
    this.graph = graph;
  }

  boolean isBusy() {
    return sounding || waiting;
  }

  /** Assigns a note to this voice. A note that is still sounding is faded out first. */
  void assign(Notes notes, int index, long number, double loudness) {
    id = notes.id(index);
    serial = number;
    pitch = notes.pitch(index);
    velocity = notes.velocity(index);
    channel = notes.channel(index);
    nextLevel = loudness;
    held = true;
    waiting = true;
  }

  void bend(double to) {
    pitch = to;
    if (!waiting) {
      graph.note().bend(to);
      graph.markDirty();
    }
  }

  void silence() {
    sounding = false;
    waiting = false;
    held = false;
  }

  /**
   * Writes the voice's sound for this tick into a buffer with the graph's channels. It touches
   * nothing that another voice does, so voices may render at the same time.
   */
  void render(Audio into, Tick tick, Envelope envelope, boolean retrigger, long take) {
    float[] gains = into.channel(0);
    int offset = tick.offset();
    int end = offset + tick.length();
    earlierSlot = channelSlot;
    startedAt = end;
    while (offset < end && isBusy()) {
      if (!sounding) {
        start(retrigger, take);
        startedAt = offset;
      }
      int length = fillGains(envelope, gains, offset, end - offset);
      long time = tick.time() + offset - tick.offset();
      Audio sound = graph.run(time, time + length);
      // The first channel holds the gains, so it comes last.
      for (int c = sound.channels() - 1; c >= 0; c--) {
        multiply(sound.channel(c), gains, into.channel(c), offset, offset + length);
      }
      sounding &= !(graph.hasEnded() && length > 16 && sound.peak(offset, length) < 1e-6);
      offset += length;
    }
    renderedUntil = offset;
  }

  private static void multiply(float[] samples, float[] gains, float[] into, int start, int end) {
    for (int i = start; i < end; i++) {
      into[i] = samples[i] * gains[i];
    }
  }

  /** Adds what {@link #render} has written for this tick to the submix. */
  void mix(Submix submix, Tick tick) {
    int change = Math.min(startedAt, renderedUntil);
    submix.addRange(earlierSlot, tick.offset(), change, tick);
    submix.addRange(channelSlot, change, renderedUntil, tick);
  }

  private void start(boolean retrigger, long take) {
    graph.note().start(pitch, velocity, channel);
    if (retrigger) {
      graph.restart(Dice.bits(take, serial));
    } else {
      graph.markDirty();
    }
    waiting = false;
    sounding = true;
    channelSlot = serial;
    level = nextLevel;
    attackLevel = 0;
    sustain = 0;
    aboveSustain = 1;
    releaseLevel = 1;
    stealLevel = 1;
  }

  /**
   * Writes the envelope's gains, and returns how many samples the note lasts, up to {@code max}.
   */
  private int fillGains(Envelope envelope, float[] gains, int offset, int max) {
    double release = held || waiting ? 1 : envelope.release;
    double steal = waiting ? envelope.steal : 0;
    // The bound ends the decay before it becomes denormal.
    aboveSustain =
        (Math.abs(aboveSustain) < 1e-30 ? 0 : aboveSustain) + (sustain - envelope.sustain);
    sustain = envelope.sustain;
    if (attackLevel == 1 && release == 1 && steal == 0 && Math.abs(aboveSustain) < 1e-6) {
      Arrays.fill(gains, offset, offset + max, (float) (level * (sustain + aboveSustain)));
      sounding = envelope.sustain > 0;
      return max;
    }
    if (attackLevel == 1 && steal == 0 && stealLevel == 1) {
      return fillAfterAttack(envelope, release, gains, offset, max);
    }
    for (int i = 0; i < max; i++) {
      attackLevel = Math.min(1, attackLevel + envelope.attack);
      aboveSustain *= envelope.decay;
      releaseLevel *= release;
      stealLevel -= steal;
      if (releaseLevel <= END || stealLevel <= 0) {
        sounding = false;
        gains[offset + i] = 0;
        return i + 1;
      }
      gains[offset + i] =
          (float)
              (level
                  * smoothstep(attackLevel)
                  * (sustain + aboveSustain)
                  * smoothstep(stealLevel)
                  * (releaseLevel - END)
                  * (1 / (1 - END)));
    }
    return max;
  }

  /** The same gains at less cost, for all of a note but its two ends. */
  private int fillAfterAttack(
      Envelope envelope, double release, float[] gains, int offset, int max) {
    double decay = envelope.decay;
    double above = aboveSustain;
    double released = releaseLevel;
    for (int i = 0; i < max; i++) {
      above *= decay;
      released *= release;
      if (released <= END) {
        sounding = false;
        gains[offset + i] = 0;
        return i + 1;
      }
      gains[offset + i] = (float) (level * (sustain + above) * (released - END) * (1 / (1 - END)));
    }
    aboveSustain = above;
    releaseLevel = released;
    return max;
  }

  private static double smoothstep(double x) {
    return x * x * (3 - 2 * x);
  }
}
