package cellophone.analyzers;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.dsp.ExactMath;
import cellophone.dsp.RateClock;
import cellophone.dsp.StateVariableFilter;
import java.util.Arrays;
import java.util.function.Supplier;

/** How loud a sound is, overall or in bands. */
public final class Level implements ModuleType {
  /** Made by the service loader. */
  public Level() {}

  @Override
  public String name() {
    return "level";
  }

  @Override
  public String help() {
    return "How loud a sound is, overall or in bands, so that a room or a synth can steer an automaton.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new LevelProcessor(setup);
  }

  private static final class LevelProcessor implements Processor {
    private final int sampleRate;
    private final In<Audio> in;
    private final Out<Values> out;
    private final Out<Values> raw;
    private final Param rate;
    private final Param attack;
    private final Param release;
    private final Param floor;
    private final RateClock rateClock;

    /** Two filters in series for each band; none if there is only one band. */
    private final Supplier<StateVariableFilter[]> filters;

    private final Supplier<float[][]> blocks;
    private final Supplier<double[]> energies;
    private final Supplier<double[]> levels;
    private final LongState samples;

    LevelProcessor(Setup setup) {
      sampleRate = setup.sampleRate();
      in = setup.input("in", Audio.class, "The sound.");
      int bands =
          setup.fixed(
              "bands",
              Types.whole(1, 64),
              1,
              "More than one are spread evenly in pitch from low to high.");
      Type<Double> hertz = new NumberType(Range.log(10, 20_000), Unit.HERTZ);
      double low = setup.fixed("low", hertz, 60.0, "The bottom of the lowest band.");
      double high = setup.fixed("high", hertz, 12_000.0, "The top of the highest.");
      if (high <= low) {
        setup.refuse("high", "'high' must be above 'low'");
      }
      out =
          setup.output(
              "out",
              Shape.values(bands),
              "From 0 at the floor to 1 at full scale, evenly in decibels.");
      raw = setup.output("raw", Shape.values(bands), "The RMS itself.");
      rate = setup.number("rate", Range.log(1, 200), Unit.PER_SECOND, 50, "Frames a second.");
      Range time = Range.log(0.001, 10).allowing(0, 3600);
      attack = setup.number("attack", time, Unit.SECONDS, 0.01, "How fast it rises.");
      release = setup.number("release", time, Unit.SECONDS, 0.2, "How fast it falls.");
      floor =
          setup.number(
              "floor", Range.linear(-120, -6), Unit.DECIBELS, -60, "The level that counts as 0.");
      rateClock = new RateClock(setup, rate);
      int block = setup.blockSize();
      filters = setup.scratch(256L * bands, () -> filterBank(bands, low, high));
      blocks = setup.scratch(8L * block, () -> new float[2][block]);
      energies = setup.state("energies", double[].class, bands);
      levels = setup.state("levels", double[].class, bands);
      samples = setup.longState("samples");
    }

    private StateVariableFilter[] filterBank(int bands, double low, double high) {
      StateVariableFilter[] bank = new StateVariableFilter[bands == 1 ? 0 : 2 * bands];
      double ratio = StrictMath.pow(high / low, 1.0 / bands);
      for (int i = 0; i < bank.length; i++) {
        int band = i / 2;
        bank[i] = new StateVariableFilter(1);
        // Two filters of this width together are 3 dB down at the edges of the band.
        bank[i].configure(
            StateVariableFilter.Mode.BANDPASS,
            low * StrictMath.pow(ratio, band + 0.5) / sampleRate,
            0.644 * Math.sqrt(ratio) / (ratio - 1));
      }
      return bank;
    }

    @Override
    public void process(Tick tick) {
      if (rateClock.poll(tick.time(), rate.value()) && samples.get() > 0) {
        report(rateClock.span(tick.time()));
      }
      Audio sound = in.frame();
      double[] energy = energies.get();
      samples.add(tick.length());
      if (energy.length == 1) {
        for (int c = 0; c < sound.channels(); c++) {
          energy[0] += sumOfSquares(sound.channel(c), tick) / sound.channels();
        }
        return;
      }
      float[] mono = blocks.get()[0];
      float[] band = blocks.get()[1];
      sound.mixDown(mono, tick.offset(), tick.length());
      for (int i = 0; i < energy.length; i++) {
        filters.get()[2 * i].process(mono, band, tick.offset(), tick.length());
        filters.get()[2 * i + 1].process(band, band, tick.offset(), tick.length());
        energy[i] += sumOfSquares(band, tick);
      }
    }

    private static double sumOfSquares(float[] block, Tick tick) {
      double sum = 0;
      for (int i = tick.offset(); i < tick.offset() + tick.length(); i++) {
        sum += (double) block[i] * block[i];
      }
      return sum;
    }

    private void report(int span) {
      Values scaled = out.next(span);
      Values unscaled = raw.next(span);
      double[] level = levels.get();
      for (int i = 0; i < level.length; i++) {
        double rms = Math.sqrt(energies.get()[i] / samples.get());
        double seconds = (rms > level[i] ? attack : release).value();
        double next =
            rms + (level[i] - rms) * StrictMath.exp(-samples.get() / (seconds * sampleRate));
        level[i] = next > 1e-9 && next < Double.POSITIVE_INFINITY ? next : 0;
        unscaled.set(i, level[i]);
        scaled.set(
            i,
            level[i] == 0
                ? 0
                : Range.SHARE.clamp(
                    1 - 20 * ExactMath.log2(level[i]) / ExactMath.LOG2_10 / floor.value()));
      }
      Arrays.fill(energies.get(), 0);
      samples.set(0);
    }

    @Override
    public void reset() {
      for (StateVariableFilter filter : filters.get()) {
        filter.clear();
      }
    }
  }
}
