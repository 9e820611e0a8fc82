package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.Dice;
import cellophone.api.DoubleState;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Trigger;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.ExactMath;
import cellophone.dsp.Resampler;
import java.util.Arrays;
import java.util.function.Supplier;

/** After Chareyron's linear automata synthesis, LASy. */
public final class Lasy implements ModuleType {
  /** The waveform that the ring of cells starts with. */
  enum FirstPeriod {
    NOISE,
    PLUCK,
    SAW,
    SINE
  }

  @SuppressWarnings("ImmutableEnumChecker") // nobody writes to the lists
  enum Preset {
    /** The algorithm of Karplus and Strong. */
    PLUCK(FirstPeriod.PLUCK, 3, 1, new double[] {0.25, 0.5, 0.25}, -1, 1),
    FILTER(FirstPeriod.SAW, 20, 1, new double[] {0.2, 0.2, 0.2, 0.2, 0.2}, -1, 1),
    /** A folding transfer curve, which makes the waveform more complex with every period. */
    GROW(
        FirstPeriod.SINE,
        0,
        0.01,
        new double[] {0.25, 0.5, 0.25},
        0.7,
        -0.6,
        -1,
        -0.8,
        0,
        0.8,
        1,
        0.6,
        -0.7);

    final FirstPeriod start;
    final double decay;
    final double amount;
    final double[] weights;
    final double[] transfer;

    Preset(FirstPeriod start, double decay, double amount, double[] weights, double... transfer) {
      this.start = start;
      this.decay = decay;
      this.amount = amount;
      this.weights = weights;
      this.transfer = transfer;
    }
  }

  /** Made by the service loader. */
  public Lasy() {}

  @Override
  public String name() {
    return "lasy";
  }

  @Override
  public String help() {
    return "The waveform is itself a ring of cells, which takes one step each period.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new LasyProcessor(setup);
  }

  private static final class LasyProcessor extends AudioProcessor implements Resampler.Source {
    private static final int MIN_CELLS = 8;
    private static final int MAX_CELLS = 4096;

    /** The highest resampling ratio: it limits how far the pitch can rise after a start. */
    private static final double HIGHEST_RATIO = 16;

    private static final double SILENT_RANGE = 1e-4;

    private final int sampleRate;
    private final Param frequency;
    private final Supplier<double[]> weights;
    private final Supplier<double[]> transfer;
    private final Supplier<FirstPeriod> start;
    private final Param amount;
    private final Param decay;
    private final Supplier<Boolean> revive;
    private final Trigger reset;
    private final Dice dice;
    private final Supplier<Resampler> resampler;
    private final Supplier<double[]> cells;
    private final Supplier<double[][]> scratch;
    private final LongState size;
    private final LongState position;
    private final LongState starts;
    private final LongState reviveDue;

    /** The state of a DC blocker, since an asymmetric transfer curve adds an offset. */
    private final DoubleState dcOffset;

    LasyProcessor(Setup setup) {
      super(setup, 1, -12);
      sampleRate = setup.sampleRate();
      Preset preset =
          setup.fixed(
              "preset",
              Types.choice(Preset.class),
              Preset.PLUCK,
              "Fills in the weights, transfer, start, amount and decay.");
      frequency =
          setup.number(
              "frequency",
              Range.log(20, 4000).allowing(1, 20_000),
              Unit.HERTZ,
              110,
              "Periods a second. At a start, the ring gets about one cell a sample.");
      weights =
          setup.live(
              "weights",
              Types.numbers(Range.linear(-4, 4), Unit.NONE, 1, 2 * MIN_CELLS - 1),
              preset.weights,
              "Of the neighbourhood, with the cell in the middle. If they are lopsided the pitch shifts.");
      transfer =
          setup.live(
              "transfer",
              Types.numbers(Range.linear(-1, 1), Unit.NONE, 2, 256),
              preset.transfer,
              "What the sums from -1 to 1 become: the points of a curve.");
      start =
          setup.live("start", Types.choice(FirstPeriod.class), preset.start, "The first period.");
      amount =
          setup.number(
              "amount",
              Range.log(0.001, 1).allowing(0, 1),
              Unit.NONE,
              preset.amount,
              "How far a cell goes towards its new value in a step.");
      decay =
          setup.number(
              "decay",
              Range.log(0.1, 60).allowing(0, 3600),
              Unit.SECONDS,
              preset.decay,
              "The time in which it loses a further 60 dB. 0 is never.");
      revive =
          setup.live(
              "revive",
              Types.SWITCH,
              !setup.inVoice(),
              "Starts again when it has died away. Off by default in a voice.");
      reset = setup.trigger("reset", "Starts again.");
      dice = setup.dice();
      resampler = Resampler.declare(setup, 1, HIGHEST_RATIO);
      cells = setup.state("cells", double[].class, MAX_CELLS);
      scratch = setup.scratch(16L * MAX_CELLS, () -> new double[2][MAX_CELLS]);
      size = setup.longState("size");
      position = setup.longState("place");
      starts = setup.longState("starts");
      reviveDue = setup.longState("wanted");
      dcOffset = setup.doubleState("drift");
    }

    @Override
    protected void render(Audio block, Tick tick) {
      if (size.get() == 0 || reset.fired() || reviveDue.get() != 0) {
        seed();
      }
      resampler
          .get()
          .play(
              this,
              size.get() * frequency.value() / sampleRate,
              block,
              tick.offset(),
              tick.length());
    }

    private void seed() {
      int count = (int) Math.max(MIN_CELLS, Math.min(MAX_CELLS, sampleRate / frequency.value()));
      long key = Dice.bits(dice.take(), starts.add(1));
      double[] cell = cells.get();
      double mean = 0;
      for (int i = 0; i < count; i++) {
        double turn = (double) i / count;
        double noise = 2 * Dice.draw(key, i) - 1;
        cell[i] =
            switch (start.get()) {
              case NOISE -> noise;
              case PLUCK -> Math.min(turn / 0.15, (1 - turn) / 0.85) * 1.2 + 0.25 * noise;
              case SAW -> 1.6 * (turn - Math.rint(turn));
              case SINE -> 0.3 * ExactMath.sinTurns(turn) + 0.001 * noise;
            };
        mean += cell[i] / count;
      }
      for (int i = 0; i < count; i++) {
        cell[i] -= mean;
      }
      size.set(count);
      position.set(0);
      reviveDue.set(0);
    }

    @Override
    public void read(float[][] into, int offset, int count) {
      double low = dcOffset.get();
      double dcCoefficient = 2 * Math.PI * 5 / sampleRate;
      double[] cell = cells.get();
      float[] out = into[0];
      for (int end = offset + count, length; offset < end; offset += length) {
        int first = (int) position.get();
        length = Math.min(end - offset, (int) size.get() - first);
        for (int i = 0; i < length; i++) {
          low = low * (1 - dcCoefficient) + cell[first + i] * dcCoefficient;
          out[offset + i] = (float) (cell[first + i] - low);
        }
        if (position.add(length) == size.get()) {
          position.set(0);
          step();
        }
      }
      dcOffset.set(Math.abs(low) < 1e-12 ? 0 : low);
    }

    private void step() {
      int count = (int) size.get();
      double[] cell = cells.get();
      double[] sums = sumNeighbours(cell, count);
      double[] curve = transfer.get();
      double share = amount.value();
      double decayGain =
          decay.value() == 0
              ? 1
              : ExactMath.exp2(-3 * ExactMath.LOG2_10 / (decay.value() * frequency.value()));
      for (int i = 0; i < count; i++) {
        double next = ExactMath.interpolate(curve, (sums[i] + 1) / 2 * (curve.length - 1));
        cell[i] = decayGain * (cell[i] + share * (next - cell[i]));
      }
      double min = 1;
      double max = -1;
      for (int i = 0; i < count && max - min < SILENT_RANGE; i++) {
        min = Math.min(min, cell[i]);
        max = Math.max(max, cell[i]);
      }
      if (max - min < 1e-9 && max * max < 1e-18) {
        Arrays.fill(cell, 0, count, 0);
      }
      reviveDue.set(max - min < SILENT_RANGE && revive.get() ? 1 : 0);
    }

    /** The ring is turned for each weight, since Java vectorises only arrays that line up. */
    private double[] sumNeighbours(double[] cell, int count) {
      double[] weight = weights.get();
      double[] sums = scratch.get()[0];
      double[] turned = scratch.get()[1];
      Arrays.fill(sums, 0, count, 0);
      for (int k = 0; k < weight.length; k++) {
        int first = Math.floorMod(k - weight.length / 2, count);
        System.arraycopy(cell, first, turned, 0, count - first);
        System.arraycopy(cell, 0, turned, count - first, first);
        addScaled(turned, weight[k], sums, count);
      }
      return sums;
    }

    private static void addScaled(double[] from, double factor, double[] to, int count) {
      for (int i = 0; i < count; i++) {
        to[i] += factor * from[i];
      }
    }

    @Override
    protected void onReset() {
      resampler.get().reset();
    }
  }
}
