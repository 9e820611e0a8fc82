package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Partials;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.ChannelSpread;
import cellophone.dsp.OscillatorKernel;
import cellophone.dsp.PartialGrains;
import cellophone.dsp.Wavetables;
import java.util.function.Supplier;

/** The synthesiser of Miranda's Chaosynth. */
public final class Granular implements ModuleType {
  /** Made by the service loader. */
  public Granular() {}

  @Override
  public String name() {
    return "granular";
  }

  @Override
  public String help() {
    return "Plays each frame of partials as one grain, so the automaton's rate sets the grains' length.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Partials> in = setup.input("in", Partials.class, "The partials of each grain.");
    int channels =
        setup.fixed(
            "channels",
            Types.whole(1, Limits.CHANNELS),
            1,
            "Partials are dealt round this many channels in turn.");
    Param overlap =
        setup.number(
            "overlap",
            Range.linear(0.05, 1),
            Unit.NONE,
            0.25,
            "The share of a grain over which it fades in, and the one before out.");
    Supplier<Wavetables.Waveform> waveform =
        setup.live(
            "waveform",
            Types.choice(Wavetables.Waveform.class),
            Wavetables.Waveform.SINE,
            "Of each partial.");
    setup.warmUp("oscillators", OscillatorKernel::exercise);
    Supplier<Wavetables> tables = Wavetables.declare(setup);
    int size = in.shape().size();
    int sampleRate = setup.sampleRate();
    Supplier<PartialGrains> grains =
        setup.scratch(
            170L * size, () -> new PartialGrains(size, channels, sampleRate, tables.get()));
    return new AudioProcessor(setup, channels, 0) {
      private final ChannelSpread spread =
          new ChannelSpread(setup, Shape.audio(channels, setup.blockSize()));

      @Override
      protected void render(Audio block, Tick tick) {
        if (in.fresh()) {
          grains.get().startGrain(in.frame(), overlap.value(), waveform.get());
        }
        grains.get().play(block, tick.offset(), tick.length());
        spread.apply(block, tick);
      }

      @Override
      protected void onReset() {
        grains.get().reset();
        spread.reset();
      }
    };
  }
}
