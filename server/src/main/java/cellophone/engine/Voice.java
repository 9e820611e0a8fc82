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

  /** What the envelope does, in shares of the way or factors, a sample. */
  static final class Envelope {
    double attack;
    double decay;
    double sustain;
    double release;
    double steal;

    static double decayFactor(double samples) {
      return StrictMath.exp(-6.907755278982137 / Math.max(1, samples));
    }
  }

  final VoiceGraph graph;

  /** Of the newest note, which may be waiting for the one before to be faded out. */
  long id;

  long serial;
  boolean held;
  private boolean waiting;
  private double pitch;
  private double velocity;
  private int channel;
  private double nextLevel;

  // The note that sounds.
  private boolean sounding;
  private long place;
  private double level;
  private double risen;
  private double decayed;
  private double released;
  private double left;

  Voice(VoiceGraph graph) {
    this.graph = graph;
  }

  boolean isBusy() {
    return sounding || waiting;
  }

  /** Takes a note. If it is sounding, that is faded out first. */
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

  /** Adds the tick's stretch to the block. */
  void play(
      Audio block, Tick tick, Envelope envelope, boolean retrigger, long take, float[] gains) {
    for (int done = 0; done < tick.length() && isBusy(); ) {
      if (!sounding) {
        start(retrigger, take);
      }
      int offset = tick.offset() + done;
      int length = fillGains(envelope, gains, offset, tick.length() - done);
      Audio sound = graph.run(tick.time() + done, tick.time() + done + length);
      for (int c = 0; c < sound.channels(); c++) {
        float[] from = sound.channel(c);
        float[] to = block.channel((int) ((place * sound.channels() + c) % block.channels()));
        for (int i = offset; i < offset + length; i++) {
          to[i] += from[i] * gains[i];
        }
      }
      sounding &= !(graph.hasEnded() && length > 16 && sound.peak(offset, length) < 1e-6);
      done += length;
    }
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
    place = serial;
    level = nextLevel;
    risen = 0;
    decayed = 1;
    released = 1;
    left = 1;
  }

  /** Writes the gains, and returns how many there are before the note is over. */
  private int fillGains(Envelope envelope, float[] gains, int offset, int most) {
    double release = held || waiting ? 1 : envelope.release;
    double steal = waiting ? envelope.steal : 0;
    if (risen == 1 && release == 1 && steal == 0 && Math.abs(decayed - envelope.sustain) < 1e-6) {
      Arrays.fill(gains, offset, offset + most, (float) (level * decayed));
      sounding = envelope.sustain > 0;
      return most;
    }
    for (int i = 0; i < most; i++) {
      risen = Math.min(1, risen + envelope.attack);
      decayed = envelope.sustain + (decayed - envelope.sustain) * envelope.decay;
      released *= release;
      left -= steal;
      if (released <= END || left <= 0) {
        sounding = false;
        gains[offset + i] = 0;
        return i + 1;
      }
      gains[offset + i] =
          (float) (level * eased(risen) * decayed * eased(left) * (released - END) / (1 - END));
    }
    return most;
  }

  private static double eased(double x) {
    return x * x * (3 - 2 * x);
  }
}
