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
import cellophone.dsp.AudioProcessor;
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

  /** This many one-pole low-passes, two octaves apart, sum to pink noise within half a decibel. */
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
    TiltFilter tilt = new TiltFilter(poles, weights);
    double[] impulseState = new double[count + 1];
    double power =
        IntStream.range(0, setup.sampleRate() / 10)
            .mapToDouble(i -> tilt.next(i == 0 ? 1 : 0, impulseState, 0))
            .map(x -> x * x)
            .sum();
    double scale = RMS / Math.sqrt(power);
    Supplier<double[]> filterStates = setup.state("lows", double[].class, channels * (count + 1));
    LongState sampleCount = setup.longState("made");
    Dice dice = setup.dice();
    return new AudioProcessor(setup, channels, -12) {
      @Override
      protected void render(Audio block, Tick tick) {
        double[] filterState = filterStates.get();
        for (int c = 0; c < channels; c++) {
          long key = Dice.bits(dice.take(), c);
          for (int i = 0; i < tick.length(); i++) {
            block.channel(c)[tick.offset() + i] =
                (float)
                    (scale
                        * tilt.next(
                            WhiteNoise.at(key, sampleCount.get() + i),
                            filterState,
                            c * (count + 1)));
          }
        }
        sampleCount.add(tick.length());
      }
    };
  }

  /** Parallel one-pole low-passes, after a high-pass that removes infrasound. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record TiltFilter(double[] poles, double[] weights) {
    double next(double white, double[] state, int at) {
      if (poles.length == 0) {
        return white;
      }
      state[at] += (white - state[at]) * (1 - poles[0]);
      double sum = 0;
      for (int p = 0; p < poles.length; p++) {
        state[at + 1 + p] = poles[p] * state[at + 1 + p] + weights[p] * (white - state[at]);
        sum += state[at + 1 + p];
      }
      return sum;
    }
  }
}
