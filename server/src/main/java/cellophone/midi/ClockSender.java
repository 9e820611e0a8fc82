package cellophone.midi;

import static cellophone.midi.ClockFilter.TICKS_A_BEAT;
import static cellophone.midi.ClockReceiver.TICKS_A_SIXTEENTH;

import cellophone.api.internal.TempoStretch;
import cellophone.engine.TempoMap;
import javax.sound.midi.ShortMessage;

/**
 * Makes MIDI clock of the tempo map, with start, stop, continue and song position. It has no device
 * and no clock: times are samples.
 */
final class ClockSender {
  /** A song position has 14 bits. */
  private static final int SIXTEENTHS = 1 << 14;

  /** Takes a message, and the sample with which it is to be heard. */
  @FunctionalInterface
  interface Output {
    void send(int status, int first, int second, long sample);
  }

  private enum State {
    /** Nothing has been sent that the next tick could go on from. */
    FRESH,
    /** The beat stands still, and the ticks give only the tempo. */
    HELD,
    /** The ticks are on the beat, but the receiver has been stopped. */
    STOPPED,
    /** It has its position, and is started at {@link #startsAt}. */
    CUED,
    RUNNING
  }

  private final TempoMap map;
  private final Output output;
  private State state = State.FRESH;
  private long jumps;
  private long tick;
  private long startsAt;

  /** A device that is new may know no song position, so it is started on a bar. */
  private boolean isNew = true;

  ClockSender(TempoMap map, Output output) {
    this.map = map;
    this.output = output;
  }

  /**
   * Sends all that is due up to that sample, and returns the sample of the next tick.
   *
   * @param silenced stops the receiver, as when the gallery is closed
   */
  long sendUntil(long sample, boolean silenced) {
    TempoStretch tempo = map.at(sample);
    boolean held = !tempo.isPlaying();
    double due = TICKS_A_BEAT * (held ? tempo.elapsedAt(sample) : tempo.beatAt(sample));
    // Ticks that are far behind, as after a stall, would come as a burst.
    if (state == State.FRESH
        || held != (state == State.HELD)
        || (!held && tempo.jumps() != jumps)
        || Math.abs(due - (double) tick) > TICKS_A_BEAT / 2.0) {
      stop(sample);
      double from = held ? due : TICKS_A_BEAT * tempo.passed();
      tick = (long) Math.ceil(due - from < TICKS_A_SIXTEENTH ? from : due);
      jumps = tempo.jumps();
      state = held ? State.HELD : State.STOPPED;
    }
    if (silenced && !held) {
      stop(sample);
      state = State.STOPPED;
    } else if (state == State.STOPPED) {
      cue(tempo, sample);
    }
    long next = sampleOfTick(tempo);
    for (; next <= sample; next = sampleOfTick(tempo)) {
      if (state == State.CUED && tick == startsAt) {
        output.send(
            positionOf(tempo) == 0 ? ShortMessage.START : ShortMessage.CONTINUE, 0, 0, next);
        state = State.RUNNING;
        isNew = false;
      }
      output.send(ShortMessage.TIMING_CLOCK, 0, 0, next);
      tick++;
    }
    return next;
  }

  private long sampleOfTick(TempoStretch tempo) {
    double beat = (double) tick / TICKS_A_BEAT;
    if (state == State.HELD) {
      return tempo.sampleAtElapsed(beat);
    }
    // The tick may lie in another stretch of a ramp.
    long guess = tempo.sampleAt(beat);
    TempoStretch then = map.at(guess);
    return then.isPlaying() && then.jumps() == jumps ? then.sampleAt(beat) : guess;
  }

  private void cue(TempoStretch tempo, long sample) {
    double bar = Math.ceil(tempo.barOfBeat((double) tick / TICKS_A_BEAT));
    startsAt =
        isNew
            ? Math.round(TICKS_A_BEAT * tempo.beatOfBar(bar))
            : -Math.floorDiv(-tick, TICKS_A_SIXTEENTH) * TICKS_A_SIXTEENTH;
    int position = positionOf(tempo);
    output.send(
        ShortMessage.SONG_POSITION_POINTER,
        position & 0x7F,
        position >> 7,
        Math.min(sample, sampleOfTick(tempo)));
    state = State.CUED;
  }

  /** In sixteenths. It starts again after as many whole bars as fit. */
  private int positionOf(TempoStretch tempo) {
    int bar = 4 * tempo.beatsPerBar();
    return Math.floorMod(startsAt / TICKS_A_SIXTEENTH, SIXTEENTHS / bar * bar);
  }

  private void stop(long sample) {
    if (state == State.RUNNING) {
      output.send(ShortMessage.STOP, 0, 0, sample);
    }
  }

  /** Stops the receiver. Whoever listens next is started on a bar. */
  void reset(long sample) {
    stop(sample);
    state = State.FRESH;
    isNew = true;
  }
}
