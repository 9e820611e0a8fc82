package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Partials;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.dsp.Fader;
import cellophone.dsp.SineBank;
import cellophone.dsp.Spread;
import java.util.function.Supplier;

/** A bank of sines. */
public final class Additive implements ModuleType {
  /** Made by the service loader. */
  public Additive() {}

  @Override
  public String name() {
    return "additive";
  }

  @Override
  public String help() {
    return "Plays partials as sines, gliding from frame to frame and fading out what would alias.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Partials> in = setup.input("in", Partials.class, "The partials to play.");
    int channels =
        setup.fixed(
            "channels",
            Types.whole(1, Limits.CHANNELS),
            1,
            "Partials are dealt round this many channels in turn.");
    Out<Audio> out = setup.output("out", Shape.audio(channels, setup.blockSize()), "The sound.");
    Fader fader = new Fader(setup, -12);
    Spread spread = new Spread(setup, out.shape());
    Supplier<SineBank> bank = SineBank.declare(setup, in.shape().size(), channels);
    return new Processor() {
      @Override
      public void process(Tick tick) {
        if (in.fresh()) {
          bank.get().aim(in.frame());
        }
        bank.get().play(out.frame(), tick.offset(), tick.length());
        spread.apply(out.frame(), tick);
        fader.apply(out.frame(), tick);
      }

      @Override
      public void reset() {
        bank.get().reset();
        spread.reset();
        fader.reset();
      }
    };
  }
}
