package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;

/** A processor that writes its sound, and then has the module's {@code gain} applied to it. */
public abstract class AudioProcessor implements Processor {
  private final Out<Audio> out;
  private final OutputGain outputGain;

  /** Declares the output and {@code gain}. */
  protected AudioProcessor(Setup setup, int channels, double gain) {
    out = setup.output("out", Shape.audio(channels, setup.blockSize()), "The sound.");
    outputGain = new OutputGain(setup, gain);
  }

  /** Writes the tick's stretch of the block. */
  protected abstract void render(Audio block, Tick tick);

  /** As {@link Processor#reset}. */
  protected void onReset() {}

  @Override
  public final void process(Tick tick) {
    render(out.frame(), tick);
    outputGain.apply(out.frame(), tick);
  }

  @Override
  public final void reset() {
    outputGain.reset();
    onReset();
  }
}
