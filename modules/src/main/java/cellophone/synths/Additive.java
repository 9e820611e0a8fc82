package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Partials;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.ChannelSpread;
import cellophone.dsp.SineBank;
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
    Supplier<SineBank> bank = SineBank.declare(setup, in.shape().size(), channels);
    return new AudioProcessor(setup, channels, -12) {
      private final ChannelSpread spread =
          new ChannelSpread(setup, Shape.audio(channels, setup.blockSize()));

      @Override
      protected void render(Audio block, Tick tick) {
        if (in.fresh()) {
          bank.get().setTargets(in.frame());
        }
        bank.get().play(block, tick.offset(), tick.length());
        spread.apply(block, tick);
      }

      @Override
      protected void onReset() {
        bank.get().reset();
        spread.reset();
      }
    };
  }
}
