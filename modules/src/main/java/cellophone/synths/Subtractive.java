package cellophone.synths;

import static cellophone.dsp.CurveFilter.FRAME;
import static cellophone.dsp.CurveFilter.HOP;
import static cellophone.dsp.CurveFilter.PADDED;

import cellophone.api.Audio;
import cellophone.api.Dice;
import cellophone.api.DoubleState;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.CurveFilter;
import cellophone.dsp.ExactMath;
import cellophone.dsp.SpikeDetector;
import cellophone.dsp.ValuesRamp;
import cellophone.dsp.WhiteNoise;
import cellophone.formats.BinSelection;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The subtractive mapping of histogram mapping synthesis: the histogram is a filter's curve. */
public final class Subtractive implements ModuleType {
  /** How the bins are spread from low to high. */
  enum Spacing {
    LINEAR,
    LOG
  }

  /** Made by the service loader. */
  public Subtractive() {}

  @Override
  public String name() {
    return "subtractive";
  }

  @Override
  public String help() {
    return "Makes the values the curve of a filter, over noise or any sound. It delays a source by 3,072 samples.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in = setup.input("in", Values.class, "The curve.");
    In<Audio> source =
        setup
            .optionalInput("source", Audio.class, "The sound to filter. Without one, white noise.")
            .orElse(null);
    int channels =
        setup.fixed(
            "channels",
            Types.whole(1, Limits.CHANNELS),
            source == null ? 1 : source.shape().channels(),
            "Each has noise of its own. By default one, or those of the source.");
    if (source != null && channels < source.shape().channels()) {
      setup.refuse("channels", "the source has " + source.shape().channels());
    }
    return new SubtractiveProcessor(setup, in, source, channels);
  }

  private static final class SubtractiveProcessor extends AudioProcessor {
    private static final float NOISE_RMS = 0.5f;
    private static final double DECAY_SECONDS = 60;

    /** The smallest peak that normalising divides by, which limits its gain. */
    private static final double FLOOR = 0.001;

    private final int sampleRate;
    private final In<Values> in;
    private final @Nullable In<Audio> source;
    private final int[] bins;
    private final Param low;
    private final Param high;
    private final Supplier<Spacing> spacing;
    private final Supplier<Boolean> normalize;
    private final Dice dice;
    private final ValuesRamp levels;
    private final Supplier<CurveFilter> filter;
    private final Supplier<Audio> frames;
    private final Supplier<Audio> sums;
    private final LongState played;
    private final DoubleState largest;
    private final SpikeDetector spikes;

    /** 1 from the end of a spike until the ramp of the levels has left it behind. */
    private final LongState leavingSpike;

    /** Where each of the filter's gains ends among the bins, and the settings that gave that. */
    private final Supplier<double[]> edges;

    private double edgesLow = Double.NaN;
    private double edgesHigh;
    private Spacing edgesSpacing = Spacing.LINEAR;

    SubtractiveProcessor(Setup setup, In<Values> in, @Nullable In<Audio> source, int channels) {
      super(setup, channels, source == null ? List.of() : source.shape().names(), 0);
      this.in = in;
      this.source = source;
      sampleRate = setup.sampleRate();
      bins =
          BinSelection.declare(
              setup, in.shape(), "The bins that make the curve. By default, the usable ones.");
      Range hertz = Range.log(20, 20_000).allowing(1, 96_000);
      low =
          setup.number(
              "low",
              hertz,
              Unit.HERTZ,
              100,
              "Where the first bin starts. Nothing passes outside low and high.");
      high = setup.number("high", hertz, Unit.HERTZ, 8000, "Where the last ends.");
      spacing =
          setup.live(
              "curve",
              Types.choice(Spacing.class),
              Spacing.LINEAR,
              "Whether the bins are spread evenly in hertz or in pitch.");
      normalize =
          setup.live(
              "normalize",
              Types.SWITCH,
              true,
              "Scales the curve by its highest point in the last minute or so.");
      dice = setup.dice();
      levels = new ValuesRamp(setup, bins);
      filter = setup.scratch(12L * PADDED, CurveFilter::new);
      edges = setup.scratch(8L * HOP, () -> new double[HOP + 1]);
      frames = setup.state("frames", Shape.audio(channels, FRAME));
      sums = setup.state("sums", Shape.audio(channels, PADDED));
      played = setup.longState("played");
      largest = setup.doubleState("largest");
      spikes = new SpikeDetector(setup);
      leavingSpike = setup.longState("leaving-spike");
    }

    @Override
    protected void render(Audio block, Tick tick) {
      if (in.fresh()) {
        levels.setTargets(in.frame(), tick.time());
        double peak = SpikeDetector.peak(levels.targets());
        if (spikes.update(peak, peak, tick.time())) {
          leavingSpike.set(1);
        }
      }
      for (int done = 0; done < tick.length(); ) {
        int position = (int) (played.get() % HOP);
        if (position == 0) {
          processHop(tick.time() + done);
        }
        int length = Math.min(tick.length() - done, HOP - position);
        for (int c = 0; c < block.channels(); c++) {
          System.arraycopy(
              sums.get().channel(c), position, block.channel(c), tick.offset() + done, length);
          if (source != null) {
            System.arraycopy(
                source.frame().channel(c % source.frame().channels()),
                tick.offset() + done,
                frames.get().channel(c),
                HOP + position,
                length);
          }
        }
        played.add(length);
        done += length;
      }
    }

    private void processHop(long now) {
      computeGains(levels.progress(now + HOP), filter.get().gains);
      filter.get().design();
      for (int c = 0; c < frames.get().channels(); c++) {
        float[] frame = frames.get().channel(c);
        long key = Dice.bits(dice.take(), c);
        long first = played.get();
        for (int i = 0; source == null && i < FRAME; i++) {
          frame[i] = NOISE_RMS * WhiteNoise.at(key, first + i);
        }
        filter.get().overlapAdd(frame, sums.get().channel(c));
        System.arraycopy(frame, HOP, frame, 0, HOP);
      }
    }

    /** Each gain is the root mean square of the levels that it covers. */
    private void computeGains(double progress, float[] gains) {
      double peak = 0;
      double[] edge = updateEdges();
      double from = binAt(0);
      for (int k = 0; k < gains.length; k++) {
        double to = edge[k];
        double first = Math.min(from, to);
        double last = Math.max(from, to);
        double sum = 0;
        for (int bin = (int) Math.max(0, first); bin < Math.min(bins.length, last); bin++) {
          double level = levels.at(bin, progress);
          sum += level * level * (Math.min(last, bin + 1) - Math.max(first, bin));
        }
        gains[k] = sum > 1e-24 ? (float) Math.sqrt(sum / (last - first)) : 0;
        peak = Math.max(peak, gains[k]);
        from = to;
      }
      if (leavingSpike.get() != 0) {
        largest.set(Math.min(largest.get(), spikes.normalLevel()));
        leavingSpike.set(progress < 1 ? 1 : 0);
      }
      largest.set(
          Math.max(
              Math.max(FLOOR, peak), largest.get() * (1 - HOP / (DECAY_SECONDS * sampleRate))));
      for (int k = 0; normalize.get() && k < gains.length; k++) {
        gains[k] /= (float) largest.get();
      }
    }

    private double[] updateEdges() {
      double[] edge = edges.get();
      if (low.value() != edgesLow || high.value() != edgesHigh || spacing.get() != edgesSpacing) {
        edgesLow = low.value();
        edgesHigh = high.value();
        edgesSpacing = spacing.get();
        for (int k = 0; k < edge.length; k++) {
          edge[k] = binAt((k + 0.5) * sampleRate / FRAME);
        }
      }
      return edge;
    }

    private double binAt(double hertz) {
      double fraction =
          spacing.get() == Spacing.LINEAR
              ? (hertz - low.value()) / (high.value() - low.value())
              : ExactMath.log2(Math.max(0.5, hertz) / low.value())
                  / ExactMath.log2(high.value() / low.value());
      return Double.isFinite(fraction) ? fraction * bins.length : 0;
    }
  }
}
