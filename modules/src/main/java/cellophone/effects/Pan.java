package cellophone.effects;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.SmoothedValue;
import cellophone.dsp.SpeakerPanner;
import java.util.stream.Stream;

/** Places a sound among the speakers. */
public final class Pan implements ModuleType {
  /** Made by the service loader. */
  public Pan() {}

  @Override
  public String name() {
    return "pan";
  }

  @Override
  public String help() {
    return "Places a sound among the patch's speakers, at steady power; without them, from left to right.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new PanProcessor(
        setup,
        setup.input("in", Audio.class, "The sound. Its channels are mixed to one."),
        new SpeakerPanner(setup.speakers(), setup.channels()));
  }

  private static final class PanProcessor extends AudioProcessor {
    private final In<Audio> in;
    private final SpeakerPanner panner;
    private final Param x;
    private final Param y;
    private final Param spread;
    private final Param rolloff;
    private final SmoothedValue[] gains;

    private final float[] mono;

    PanProcessor(Setup setup, In<Audio> in, SpeakerPanner panner) {
      super(setup, setup.channels(), 0);
      this.in = in;
      this.panner = panner;
      x =
          setup.number(
              "x",
              Range.SHARE,
              Unit.NONE,
              0.5,
              "From the speaker with the least x to that with the most.");
      y = setup.number("y", Range.SHARE, Unit.NONE, 0.5, "The same for y.");
      spread =
          setup.number(
              "spread", Range.SHARE, Unit.NONE, 0, "0 is a point; 1 is all speakers alike.");
      rolloff =
          setup.number(
              "rolloff",
              Range.linear(3, 24),
              Unit.DECIBELS,
              6,
              "How much less a speaker gets at twice the distance.");
      gains =
          Stream.generate(() -> new SmoothedValue(setup))
              .limit(panner.speakers())
              .toArray(SmoothedValue[]::new);

      mono = new float[setup.blockSize()];
    }

    @Override
    protected void render(Audio block, Tick tick) {
      updateGains();
      in.frame().mixDown(mono, tick.offset(), tick.length());
      block.clear(tick.offset(), tick.length());
      for (int c = 0; c < gains.length; c++) {
        gains[c].addScaled(mono, block.channel(c), tick.offset(), tick.length());
        gains[c].advance(tick.length());
      }
    }

    private void updateGains() {
      double[] targets = panner.gains(x.value(), y.value(), spread.value(), rolloff.value());
      for (int c = 0; c < targets.length; c++) {
        gains[c].setTarget(targets[c]);
      }
    }

    @Override
    protected void onReset() {
      for (SmoothedValue gain : gains) {
        gain.reset();
      }
    }
  }
}
