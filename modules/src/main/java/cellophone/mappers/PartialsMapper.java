package cellophone.mappers;

import cellophone.api.DoubleState;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Partials;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.dsp.SpikeDetector;
import cellophone.formats.BinSelection;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The additive mapping of histogram mapping synthesis: each bin is the level of one partial. */
public final class PartialsMapper implements ModuleType {
  /** Made by the service loader. */
  public PartialsMapper() {}

  @Override
  public String name() {
    return "partials";
  }

  @Override
  public String help() {
    return "Makes each bin the level of one partial.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in = setup.input("in", Values.class, "The levels.");
    int[] bins =
        BinSelection.declare(
            setup, in.shape(), "The bin that each partial reads. By default, the usable ones.");
    return new BinsProcessor(setup, in, bins);
  }

  private static final class BinsProcessor extends PartialsProcessor {
    /** The smallest sum of levels that normalising divides by, which limits its gain. */
    private static final double FLOOR = 0.01;

    private static final double DECAY_SECONDS = 60;

    /** A position that jumps by more than this in one frame is taken to be a different peak. */
    private static final int MAX_SLIDE_BINS = 3;

    private final int sampleRate;

    private final @Nullable In<Values> position;

    private final int[] bins;
    private final PartialFrequencies frequencies;
    private final Supplier<double[]> weights;
    private final Supplier<Boolean> normalize;

    private final SpikeDetector spikes;
    private final DoubleState loudest;
    private final Supplier<double[]> peaks;
    private final Supplier<double[]> startBins;
    private final Supplier<double[]> currentBins;

    BinsProcessor(Setup setup, In<Values> in, int[] bins) {
      super(
          setup, in, bins, setup.output("out", Shape.partials(bins.length), "One partial a bin."));
      this.bins = bins;
      sampleRate = setup.sampleRate();
      position =
          setup
              .optionalInput(
                  "position", Values.class, "From peaks: a partial slides with its peak.")
              .orElse(null);
      if (position != null && position.shape().size() != in.shape().size()) {
        setup.refuse(
            "position",
            "it has " + position.shape().size() + " values, but 'in' has " + in.shape().size());
      }
      frequencies = new PartialFrequencies(setup, bins.length);
      weights =
          setup.live(
              "weights",
              Types.numbers(Range.linear(0, 16), Unit.NONE, 0, Limits.PARTIALS),
              new double[0],
              "A factor for each partial's level. Those left out are 1.");
      normalize =
          setup.live(
              "normalize",
              Types.SWITCH,
              in.shape().hints().normalize(),
              "Scales the levels by their largest sum in the last minute or so. Off by default after a voter.");

      spikes = new SpikeDetector(setup);
      loudest = setup.doubleState("loudest");
      peaks = setup.state("peaks", double[].class, bins.length);
      startBins = setup.state("homes", double[].class, bins.length);
      currentBins = setup.state("places", double[].class, bins.length);
    }

    @Override
    Motion update(long now) {
      if (position != null && position.fresh()) {
        trackPositions(position.frame());
      }
      return frequencies.update(now);
    }

    @Override
    void onFrame(long now) {
      double[] peak = peaks.get();
      double decay = StrictMath.exp((values.start() - now) / (DECAY_SECONDS * sampleRate));
      super.onFrame(now);
      double[] newest = values.targets();
      double sum = 0;
      for (double level : newest) {
        sum += Math.abs(level);
      }
      if (spikes.update(sum, SpikeDetector.peak(newest), now)) {
        loudest.set(spikes.normalLevel());
        for (int i = 0; i < peak.length; i++) {
          peak[i] = peak[i] > spikes.normalLevel() ? 0 : peak[i];
        }
      }

      // Math.max cannot be mispredicted as a branch can, and lets the compiler vectorise this loop.
      for (int i = 0; i < peak.length; i++) {
        peak[i] = Math.max(Math.abs(newest[i]), Math.max(peak[i] * decay, 1e-6));
      }

      loudest.set(Math.max(FLOOR, Math.max(sum, loudest.get() * decay)));
    }

    private void trackPositions(Values positions) {
      for (int i = 0; i < bins.length; i++) {
        double currentBin = positions.get(bins[i]);
        if (!(Math.abs(currentBin - currentBins.get()[i]) <= MAX_SLIDE_BINS)
            || startBins.get()[i] <= 0) {
          startBins.get()[i] = currentBin;
        }
        currentBins.get()[i] = currentBin;
      }
    }

    @Override
    void emit(Partials frame, double progress) {
      double[] hertz = frame.frequencies();
      double[] levels = frame.amplitudes();
      frequencies.frequencies(frame.time(), hertz);
      values.fill(progress, levels);
      if (frequencies.isModulated()) {
        double[] peak = peaks.get();
        for (int i = 0; i < hertz.length; i++) {
          hertz[i] *=
              levels[i] == 0
                  ? 1
                  : frequencies.modulation(Math.min(1, Math.abs(levels[i]) / peak[i]));
        }
      }
      if (position != null) {
        double[] startBin = startBins.get();
        double[] currentBin = currentBins.get();
        for (int i = 0; i < hertz.length; i++) {
          hertz[i] = startBin[i] > 0 ? hertz[i] * currentBin[i] / startBin[i] : hertz[i];
        }
      }
      double scale = normalize.get() ? 1 / loudest.get() : 1;
      for (int i = 0; i < hertz.length; i++) {
        levels[i] = hertz[i] == 0 ? 0 : levels[i] * scale;
      }
      double[] weight = weights.get();
      for (int i = 0; i < Math.min(weight.length, levels.length); i++) {
        levels[i] *= weight[i];
      }
    }
  }
}
