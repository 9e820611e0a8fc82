package cellophone.effects;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.Slew;
import cellophone.dsp.Sounding;
import cellophone.dsp.StateVariable;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A two-pole filter. */
public final class Filter implements ModuleType {
  /** Made by the service loader. */
  public Filter() {}

  @Override
  public String name() {
    return "filter";
  }

  @Override
  public String help() {
    return "A state-variable filter, 12 dB an octave, that can be swept without clicks.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Audio> in = setup.input("in", Audio.class, "The sound.");
    Supplier<StateVariable.Mode> mode =
        setup.live(
            "mode",
            Types.choice(StateVariable.Mode.class),
            StateVariable.Mode.LOWPASS,
            "What it lets through.");
    Param cutoff =
        setup.number(
            "cutoff",
            Range.log(20, 20_000).allowing(1, 96_000),
            Unit.HERTZ,
            1000,
            "The corner, or the middle of the band.");
    Param q =
        setup.number(
            "resonance",
            Range.log(0.5, 30).allowing(0.05, 500),
            Unit.NONE,
            0.707,
            "Its Q. Above 0.707 there is a peak at the cutoff.");
    int sampleRate = setup.sampleRate();
    StateVariable[] filters =
        Stream.generate(() -> new StateVariable(Slew.samples(setup)))
            .limit(in.shape().channels())
            .toArray(StateVariable[]::new);
    return new Sounding(setup, filters.length, 0) {
      @Override
      protected void write(Audio block, Tick tick) {
        for (int c = 0; c < filters.length; c++) {
          filters[c].aim(mode.get(), cutoff.value() / sampleRate, q.value());
          filters[c].filter(in.frame().channel(c), block.channel(c), tick.offset(), tick.length());
        }
      }

      @Override
      protected void forget() {
        for (StateVariable filter : filters) {
          filter.reset();
        }
      }
    };
  }
}
