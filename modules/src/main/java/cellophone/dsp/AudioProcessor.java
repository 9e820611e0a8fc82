package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import java.util.Comparator;
import java.util.List;

/**
 * The base of modules that make sound: it owns the audio output, and applies the {@code gain}
 * parameter to it.
 */
public abstract class AudioProcessor implements Processor {
  private final Out<Audio> out;
  private final OutputGain outputGain;

  /** Declares the output and {@code gain}. */
  protected AudioProcessor(Setup setup, int channels, double gain) {
    this(setup, channels, List.of(), gain);
  }

  /** The same, for a sound whose channels may be meant for certain speakers. */
  protected AudioProcessor(Setup setup, int channels, List<String> speakers, double gain) {
    out = setup.output("out", Shape.audio(channels, setup.blockSize(), speakers), "The sound.");
    outputGain = new OutputGain(setup, gain);
  }

  /** The speakers that the widest of these sounds names; empty if none names any. */
  public static List<String> speakersOf(List<In<Audio>> sources) {
    return sources.stream()
        .map(source -> source.shape().names())
        .max(Comparator.comparingInt(List::size))
        .orElse(List.of());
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
