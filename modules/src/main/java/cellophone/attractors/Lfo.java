package cellophone.attractors;

import cellophone.api.Dice;
import cellophone.api.DoubleState;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Period;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tempo;
import cellophone.api.Trigger;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.dsp.ExactMath;
import cellophone.dsp.RateClock;
import java.util.List;
import java.util.function.Supplier;

/** A slow wave, for other parameters to follow. */
public final class Lfo implements ModuleType {
  /** The shape of one cycle. */
  enum Waveform {
    SINE,
    TRIANGLE,
    SAW,
    SQUARE,
    /** A new level each cycle. */
    RANDOM,
    /** A smooth curve to a new level each cycle. */
    DRIFT
  }

  /** Made by the service loader. */
  public Lfo() {}

  @Override
  public String name() {
    return "lfo";
  }

  @Override
  public String help() {
    return "A slow wave, for other parameters to follow.";
  }

  @Override
  public Processor declare(Setup setup) {
    Out<Values> out = setup.output("out", Shape.values(List.of("x")), "The wave, from 0 to 1.");
    Out<Values> raw = setup.output("raw", Shape.values(List.of("x")), "The wave, from -1 to 1.");
    Supplier<Waveform> waveform =
        setup.live(
            "waveform",
            Types.choice(Waveform.class),
            Waveform.SINE,
            "Random jumps to a new level each cycle; drift curves there.");
    Param frequency =
        setup.number(
            "frequency",
            Range.log(0.001, 20).allowing(0, 500),
            Unit.HERTZ,
            0.1,
            "Cycles a second.");
    Param phase =
        setup.number("phase", Range.SHARE, Unit.NONE, 0, "How far into its cycle it starts.");
    Param rate = setup.number("rate", RateClock.RATE, Unit.PER_SECOND, 100, "Frames a second.");
    Trigger reset = setup.trigger("reset", "Goes back to the start of a cycle.");
    int sampleRate = setup.sampleRate();
    RateClock rateClock = new RateClock(setup, rate);
    Dice dice = setup.dice();
    LongState started = setup.longState("started");
    LongState cycles = setup.longState("cycles");
    LongState lastTick = setup.longState("since");
    DoubleState cyclePosition = setup.doubleState("turn");
    DoubleState lastFrequency = setup.doubleState("pace");
    // With a frequency in beats, the point of the tempo's grid at which a cycle starts.
    DoubleState origin = setup.doubleState("origin");
    boolean inVoice = setup.inVoice();
    return tick -> {
      long now = tick.time();
      double turns =
          cyclePosition.get() + (now - lastTick.get()) * lastFrequency.get() / sampleRate;
      cycles.add((long) turns);
      cyclePosition.set(turns - Math.floor(turns));
      lastTick.set(now);
      lastFrequency.set(frequency.value());
      boolean starting = started.get() == 0 || reset.fired();
      if (starting) {
        started.set(1);
        cycles.add(1);
        cyclePosition.set(0);
        rateClock.restart(now, rate.value());
      }
      Period period = frequency.period();
      if (period != null) {
        double position = turnsOnGrid(period, frequency.tempo(), now);
        if (reset.fired() || (starting && inVoice)) {
          origin.set(position - Math.floor(position));
        }
        position -= origin.get();
        cycles.set((long) Math.floor(position) + 1);
        cyclePosition.set(position - Math.floor(position));
      }
      if (!starting && !rateClock.poll(now, rate.value())) {
        return;
      }
      double at = cyclePosition.get() + phase.value();
      double value =
          wave(waveform.get(), at - Math.floor(at), dice.take(), cycles.get() + (long) at);
      out.next(rateClock.span(now)).set(0, (value + 1) / 2);
      raw.next(rateClock.span(now)).set(0, value);
    };
  }

  /** The cycles since beat 0. On the sample of a line it is whole, so that a square has turned. */
  private static double turnsOnGrid(Period period, Tempo tempo, long now) {
    double beat = tempo.beatAt(now);
    double turns = (period.inBars() ? tempo.barOfBeat(beat) : beat) / period.length();
    double halfSample = tempo.speed() / tempo.beatsIn(period) / 2;
    return Math.abs(turns - Math.rint(turns)) <= 1.01 * halfSample ? Math.rint(turns) : turns;
  }

  private static double wave(Waveform waveform, double cyclePosition, long key, long cycle) {
    double level = 2 * Dice.draw(key, cycle) - 1;
    return switch (waveform) {
      case SINE -> ExactMath.sinTurns(cyclePosition);
      case TRIANGLE ->
          cyclePosition < 0.75 ? 1 - Math.abs(4 * cyclePosition - 1) : 4 * cyclePosition - 4;
      case SAW -> 2 * cyclePosition - 1;
      case SQUARE -> cyclePosition < 0.5 ? 1 : -1;
      case RANDOM -> level;
      case DRIFT ->
          level
              + (2 * Dice.draw(key, cycle + 1) - 1 - level)
                  * cyclePosition
                  * cyclePosition
                  * (3 - 2 * cyclePosition);
    };
  }
}
