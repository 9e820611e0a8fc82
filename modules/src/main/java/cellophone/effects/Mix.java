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
import cellophone.dsp.ExactMath;
import cellophone.dsp.OutputGain;
import cellophone.dsp.SmoothedValue;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Sums sounds, each at its own level, and fades between them. */
public final class Mix implements ModuleType {
  /** Made by the service loader. */
  public Mix() {}

  @Override
  public String name() {
    return "mix";
  }

  @Override
  public String help() {
    return "Sums a list of sounds, each at its own level, and fades from the first to the last.";
  }

  @Override
  public Processor declare(Setup setup) {
    List<In<Audio>> sources =
        setup.audioInputs(
            "in", "The sounds. One with fewer channels is repeated across the others'.");
    Supplier<double[]> gains =
        setup.live(
            "gains",
            Types.numbers(Range.GAIN, Unit.DECIBELS, 0, 1000),
            new double[0],
            "A level for each. Those left out are at 0 dB.");
    Param fade =
        setup.number(
            "fade",
            Range.SHARE,
            Unit.NONE,
            0.5,
            "At 0 only the first is heard, at 1 only the last, and in the middle all in full.");
    SmoothedValue[] weights =
        Stream.generate(() -> new SmoothedValue(setup))
            .limit(sources.size())
            .toArray(SmoothedValue[]::new);
    int channels =
        sources.stream().mapToInt(source -> source.shape().channels()).max().orElseThrow();
    return new AudioProcessor(setup, channels, AudioProcessor.speakersOf(sources), 0) {
      @Override
      protected void render(Audio block, Tick tick) {
        block.clear(tick.offset(), tick.length());
        int last = weights.length - 1;
        for (int n = 0; n <= last; n++) {
          double open =
              1 + Math.min(2 * last * fade.value() - n, 2 * last * (1 - fade.value()) - (last - n));
          double weight = open >= 1 ? 1 : ExactMath.sinTurns(Math.max(0, open) / 4);
          weights[n].setTarget(
              weight * (n < gains.get().length ? OutputGain.toLinear(gains.get()[n]) : 1));
          Audio source = sources.get(n).frame();
          for (int c = 0; c < channels; c++) {
            weights[n].addScaled(
                source.channel(c % source.channels()),
                block.channel(c),
                tick.offset(),
                tick.length());
          }
          weights[n].advance(tick.length());
        }
      }

      @Override
      protected void onReset() {
        for (SmoothedValue weight : weights) {
          weight.reset();
        }
      }
    };
  }
}
