package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;

/** A processor that writes its sound, and then has the module's {@code gain} applied to it. */
public abstract class Sounding implements Processor {
  private final Out<Audio> out;
  private final Fader fader;

  /** Declares the output and {@code gain}. */
  protected Sounding(Setup setup, int channels, double gain) {
    out = setup.output("out", Shape.audio(channels, setup.blockSize()), "The sound.");
    fader = new Fader(setup, gain);
  }

  /** Writes the tick's stretch of the block. */
  protected abstract void write(Audio block, Tick tick);

  /** As {@link Processor#reset}. */
  protected void forget() {}

  @Override
  public final void process(Tick tick) {
    write(out.frame(), tick);
    fader.apply(out.frame(), tick);
  }

  @Override
  public final void reset() {
    fader.reset();
    forget();
  }
}
