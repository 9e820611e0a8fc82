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
import java.util.stream.DoubleStream;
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
    double[] response = new double[setup.sampleRate() / 10];
    response[0] = 1;
    tilt.apply(response, response.length, new double[count + 1], 0);
    double scale = RMS / Math.sqrt(DoubleStream.of(response).map(x -> x * x).sum());
    int blockSize = setup.blockSize();
    Supplier<double[]> scratch = setup.scratch(8L * blockSize, () -> new double[blockSize]);
    Supplier<double[]> filterStates = setup.state("lows", double[].class, channels * (count + 1));
    LongState sampleCount = setup.longState("made");
    Dice dice = setup.dice();
    return new AudioProcessor(setup, channels, -12) {
      @Override
      protected void render(Audio block, Tick tick) {
        double[] samples = scratch.get();
        long first = sampleCount.get();
        int offset = tick.offset();
        int length = tick.length();
        for (int c = 0; c < channels; c++) {
          long key = Dice.bits(dice.take(), c);
          for (int i = 0; i < length; i++) {
            samples[i] = WhiteNoise.at(key, first + i);
          }
          tilt.apply(samples, length, filterStates.get(), c * (count + 1));
          float[] out = block.channel(c);
          for (int i = 0; i < length; i++) {
            out[offset + i] = (float) (scale * samples[i]);
          }
        }
        sampleCount.add(tick.length());
      }
    };
  }

  /** Parallel one-pole low-passes, after a high-pass that removes infrasound. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record TiltFilter(double[] poles, double[] weights) {
    /** Filters in place. The high-pass's state is at {@code at}, and each pole's follows. */
    void apply(double[] samples, int length, double[] state, int at) {
      if (poles.length == POLES) {
        pink(samples, length, state, at);
      } else if (poles.length == 1) {
        brown(samples, length, state, at);
      }
    }

    private void brown(double[] samples, int length, double[] state, int at) {
      double offset = state[at];
      double low = state[at + 1];
      for (int i = 0; i < length; i++) {
        offset += (samples[i] - offset) * (1 - poles[0]);
        low = poles[0] * low + weights[0] * (samples[i] - offset);
        samples[i] = low;
      }
      state[at] = offset;
      state[at + 1] = low;
    }

    /** The poles are written out so that their states stay in registers. */
    private void pink(double[] samples, int length, double[] state, int at) {
      double offset = state[at];
      double low0 = state[at + 1];
      double low1 = state[at + 2];
      double low2 = state[at + 3];
      double low3 = state[at + 4];
      double low4 = state[at + 5];
      double low5 = state[at + 6];
      for (int i = 0; i < length; i++) {
        offset += (samples[i] - offset) * (1 - poles[0]);
        double high = samples[i] - offset;
        low0 = poles[0] * low0 + weights[0] * high;
        low1 = poles[1] * low1 + weights[1] * high;
        low2 = poles[2] * low2 + weights[2] * high;
        low3 = poles[3] * low3 + weights[3] * high;
        low4 = poles[4] * low4 + weights[4] * high;
        low5 = poles[5] * low5 + weights[5] * high;
        samples[i] = low0 + low1 + low2 + low3 + low4 + low5;
      }
      state[at] = offset;
      state[at + 1] = low0;
      state[at + 2] = low1;
      state[at + 3] = low2;
      state[at + 4] = low3;
      state[at + 5] = low4;
      state[at + 6] = low5;
    }
  }
}
