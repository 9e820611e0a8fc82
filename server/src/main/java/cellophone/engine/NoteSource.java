package cellophone.engine;

import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Values;
import cellophone.dsp.ExactMath;
import cellophone.patch.VoicePlan;
import java.util.List;

/** The module {@code note} inside a voice, which outputs the note that the voice is playing. */
final class NoteSource implements ModuleType {
  static final NoteSource TYPE = new NoteSource();

  private NoteSource() {}

  @Override
  public String name() {
    return VoicePlan.NOTE;
  }

  @Override
  public String help() {
    return "The note that a voice is playing.";
  }

  @Override
  public Processor declare(Setup setup) {
    setup.clock();
    return new CurrentNote(
        setup.output(
            "out", Shape.values(List.of("frequency", "pitch", "velocity", "channel")), "The note."),
        setup.sampleRate() / 250);
  }

  /** Outputs a frame when the voice starts, and after each {@link VoiceGraph#markDirty}. */
  static final class CurrentNote implements Processor {
    final double[] values = new double[4];
    private final Out<Values> out;
    private final int span;

    CurrentNote(Out<Values> out, int span) {
      this.out = out;
      this.span = span;
    }

    void start(double pitch, double velocity, int channel) {
      bend(pitch);
      values[2] = velocity;
      values[3] = Math.max(1, channel);
    }

    void bend(double pitch) {
      values[0] = ExactMath.midiToHertz(pitch);
      values[1] = pitch;
    }

    @Override
    public void process(Tick tick) {
      out.next(span).set(values);
    }
  }
}
