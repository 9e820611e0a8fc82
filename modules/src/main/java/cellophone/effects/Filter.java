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
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.StateVariableFilter;
import java.util.function.Supplier;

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
    Supplier<StateVariableFilter.Mode> mode =
        setup.live(
            "mode",
            Types.choice(StateVariableFilter.Mode.class),
            StateVariableFilter.Mode.LOWPASS,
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
    int channels = in.shape().channels();
    Supplier<StateVariableFilter[]> bank = StateVariableFilter.declare(setup, channels);
    return new AudioProcessor(setup, channels, in.shape().names(), 0) {
      @Override
      protected void render(Audio block, Tick tick) {
        StateVariableFilter[] filters = bank.get();
        for (int c = 0; c < filters.length; c++) {
          filters[c].configure(mode.get(), cutoff.value() / sampleRate, q.value());
          filters[c].process(in.frame().channel(c), block.channel(c), tick.offset(), tick.length());
        }
      }

      @Override
      protected void onReset() {
        for (StateVariableFilter filter : bank.get()) {
          filter.reset();
        }
      }
    };
  }
}
