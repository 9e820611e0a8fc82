package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;

/**
 * The base of modules that make sound: it owns the audio output, and applies the {@code gain}
 * parameter to it.
 */
public abstract class AudioProcessor implements Processor {
  private final Out<Audio> out;
  private final OutputGain outputGain;

  /** Declares the output and {@code gain}. */
  protected AudioProcessor(Setup setup, int channels, double gain) {
    out = setup.output("out", Shape.audio(channels, setup.blockSize()), "The sound.");
    outputGain = new OutputGain(setup, gain);
  }

  /** Overwrites the tick's samples of the block. */
  protected abstract void render(Audio block, Tick tick);

  /** The subclass's part of {@link Processor#reset}. */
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
