package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.Dice;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.dsp.Sounding;
import cellophone.dsp.WhiteNoise;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Seeded noise. */
public final class Noise implements ModuleType {
  /** How the power falls with frequency: by 0, 3 or 6 dB an octave. */
  enum Colour {
    WHITE,
    PINK,
    BROWN
  }

  /** Low-passes two octaves apart, at these levels, sum to pink within half a decibel. */
  private static final int POLES = 6;

  private static final double LOWEST_HERTZ = 15;
  private static final double RMS = 0.25;

  /** Made by the service loader. */
  public Noise() {}

  @Override
  public String name() {
    return "noise";
  }

  @Override
  public String help() {
    return "Noise from the piece's seed, with another on each channel.";
  }

  @Override
  public Processor declare(Setup setup) {
    int channels =
        setup.fixed("channels", Types.whole(1, Limits.CHANNELS), 1, "Each has noise of its own.");
    Colour colour =
        setup.fixed(
            "colour",
            Types.choice(Colour.class),
            Colour.WHITE,
            "Pink falls by 3 dB an octave, and brown by 6. All have the same RMS.");
    int count = colour == Colour.WHITE ? 0 : colour == Colour.PINK ? POLES : 1;
    double[] poles =
        IntStream.range(0, count)
            .mapToDouble(
                i ->
                    StrictMath.exp(
                        -2 * Math.PI * LOWEST_HERTZ * (1 << (2 * i)) / setup.sampleRate()))
            .toArray();
    double[] weights =
        IntStream.range(0, count).mapToDouble(i -> (1 - poles[i]) / (1 << i)).toArray();
    double power =
        IntStream.range(0, count * count)
            .mapToDouble(
                pair ->
                    weights[pair / count]
                        * weights[pair % count]
                        / (1 - poles[pair / count] * poles[pair % count]))
            .sum();
    double scale = count == 0 ? RMS : RMS / Math.sqrt(power);
    Supplier<double[]> lows = setup.state("lows", double[].class, channels * count);
    LongState made = setup.longState("made");
    Dice dice = setup.dice();
    return new Sounding(setup, channels, -12) {
      @Override
      protected void write(Audio block, Tick tick) {
        double[] low = lows.get();
        for (int c = 0; c < channels; c++) {
          long key = Dice.bits(dice.take(), c);
          for (int i = 0; i < tick.length(); i++) {
            double white = WhiteNoise.at(key, made.get() + i);
            double sum = count == 0 ? white : 0;
            for (int p = 0; p < count; p++) {
              low[c * count + p] = poles[p] * low[c * count + p] + weights[p] * white;
              sum += low[c * count + p];
            }
            block.channel(c)[tick.offset() + i] = (float) (sum * scale);
          }
        }
        made.add(tick.length());
      }
    };
  }
}
