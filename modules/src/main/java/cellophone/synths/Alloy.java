package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.ComplexFft;
import cellophone.dsp.SpectralBlend;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Alloy Sounds, after Tavares, Pessanha, Nishihara and Avila. */
public final class Alloy implements ModuleType {
  /** How the cells are spread over the spectrum. */
  enum Spacing {
    LINEAR,
    LOG
  }

  /** Made by the service loader. */
  public Alloy() {}

  @Override
  public String name() {
    return "alloy";
  }

  @Override
  public String help() {
    return "Blends two sounds: each cell of a mask chooses which of them is heard in its band.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Audio> a = setup.input("a", Audio.class, "Heard where a cell is 0.");
    In<Audio> b = setup.input("b", Audio.class, "Heard where a cell is alive.");
    int window =
        setup.fixed(
            "window",
            Types.whole(16, 16_384),
            1024,
            "Samples a frame, a power of two. Live sound is delayed by so many; a player that feeds only this is not.");
    if (Integer.bitCount(window) != 1) {
      setup.refuse("window", "expected a power of two, such as " + Integer.highestOneBit(window));
    }
    return new AlloyProcessor(setup, a, b, window);
  }

  private static final class AlloyProcessor extends AudioProcessor {
    private final int sampleRate;

    private final int hop;
    private final In<Audio> a;
    private final In<Audio> b;
    private final In<Grid> mask;
    private final @Nullable In<Grid> second;
    private final Param mix;
    private final Param smoothing;
    private final Param blur;
    private final Supplier<Audio> earlyA;
    private final Supplier<Audio> earlyB;
    private final Supplier<int[]> bandStarts;
    private final Supplier<SpectralBlend[]> blends;
    private final Supplier<double[]> cells;
    private final Supplier<double[]> bins;
    private final LongState played;

    AlloyProcessor(Setup setup, In<Audio> a, In<Audio> b, int window) {
      super(
          setup,
          Math.max(a.shape().channels(), b.shape().channels()),
          speakersOf(List.of(a, b)),
          0);
      this.a = a;
      this.b = b;

      hop = window / 2;
      sampleRate = setup.sampleRate();
      mask =
          setup.input(
              "mask",
              Grid.class,
              "One cell a band, from the lowest up. Of several rows, the mean of each column.");
      second = setup.optionalInput("mask2", Grid.class, "Another, scaled to fit.").orElse(null);
      int count = mask.shape().width();
      if (count > window + 1) {
        setup.refuse(
            "mask",
            "its %d cells are more than the %d bins of this window".formatted(count, window + 1));
      }
      mix = setup.number("mix", Range.SHARE, Unit.NONE, 0.5, "From mask to mask2.");
      smoothing =
          setup.number(
              "smoothing",
              Range.log(0.005, 10).allowing(0, 3600),
              Unit.SECONDS,
              0.22,
              "How long a band takes to get two thirds of the way.");
      Spacing spacing =
          setup.fixed(
              "bands", Types.choice(Spacing.class), Spacing.LINEAR, "Equal in hertz, or in pitch.");
      double low =
          setup.fixed(
              "low",
              new NumberType(Range.log(1, 3999), Unit.HERTZ),
              50.0,
              "Where log bands are counted from.");
      blur =
          setup.number(
              "blur",
              Range.SHARE,
              Unit.NONE,
              0,
              "How far bands overlap. At 1 each fades to the middle of the next.");
      earlyA = setup.readAhead(a, window);
      earlyB = setup.readAhead(b, window);
      bandStarts =
          setup.scratch(
              4L * count,
              () ->
                  spacing == Spacing.LINEAR
                      ? SpectralBlend.linearBands(window, count)
                      : SpectralBlend.logBands(window, count, 2 * low / sampleRate));
      int channels = Math.max(a.shape().channels(), b.shape().channels());
      setup.warmUp("transform", ComplexFft::exercise);
      blends =
          setup.scratch(
              96L * window * channels,
              () ->
                  Stream.generate(() -> new SpectralBlend(window))
                      .limit(channels)
                      .toArray(SpectralBlend[]::new));
      cells = setup.state("cells", double[].class, count);
      bins = setup.scratch(8L * window, () -> new double[window + 1]);
      played = setup.longState("played");
    }

    @Override
    protected void render(Audio block, Tick tick) {
      for (int done = 0; done < tick.length(); ) {
        if (played.get() == 0) {
          append(earlyA.get(), earlyB.get(), 0, 0, hop);
          blend();
          append(earlyA.get(), earlyB.get(), hop, 0, hop);
        }
        int position = (int) (played.get() % hop);
        if (position == 0) {
          blend();
        }
        int length = Math.min(tick.length() - done, hop - position);
        int offset = tick.offset() + done;
        for (int c = 0; c < block.channels(); c++) {
          double[] from = blends.get()[c].out;
          float[] to = block.channel(c);
          for (int i = 0; i < length; i++) {
            to[offset + i] = (float) from[position + i];
          }
        }
        append(a.frame(), b.frame(), offset, position, length);
        played.add(length);
        done += length;
      }
    }

    private void append(Audio one, Audio other, int offset, int position, int length) {
      for (int c = 0; c < blends.get().length; c++) {
        float[] first = one.channel(c % one.channels());
        float[] next = other.channel(c % other.channels());
        SpectralBlend blend = blends.get()[c];
        for (int i = 0; i < length; i++) {
          blend.first[hop + position + i] = first[offset + i];
          blend.difference[hop + position + i] = (double) next[offset + i] - first[offset + i];
        }
      }
    }

    private void blend() {
      double[] cell = cells.get();
      double coefficient = 1 - StrictMath.exp(-hop / (smoothing.value() * sampleRate));
      for (int k = 0; k < cell.length; k++) {
        double target = columnMean(mask, k);
        target +=
            second == null
                ? 0
                : mix.value()
                    * (columnMean(second, k * second.shape().width() / cell.length) - target);
        cell[k] =
            Math.abs(target - cell[k]) < 1e-12
                ? target
                : cell[k] + coefficient * (target - cell[k]);
      }
      cellsToBins(cell, bandStarts.get(), bins.get());
      for (SpectralBlend blend : blends.get()) {
        blend.blend(bins.get());
      }
    }

    private static double columnMean(In<Grid> grid, int x) {
      long sum = 0;
      for (int row = 0; row < grid.shape().rows(); row++) {
        sum += grid.frame().get(x, row);
      }
      return sum / (grid.shape().states() - 1.0) / grid.shape().rows();
    }

    private void cellsToBins(double[] cell, int[] start, double[] bin) {
      for (int k = 0; k < cell.length; k++) {
        Arrays.fill(bin, start[k], start[k + 1], cell[k]);
        // Each edge of a band starts half way to its neighbour, and fades over so many bins.
        double fade = blur.value() * (start[k + 1] - start[k]) / 2;
        double down = cell[Math.max(0, k - 1)] - cell[k];
        double up = cell[Math.min(cell.length - 1, k + 1)] - cell[k];
        double slope = 0.5 / fade;
        for (int n = 0; n + 0.5 < fade; n++) {
          double share = 0.5 - (n + 0.5) * slope;
          bin[start[k] + n] += down * share;
          bin[start[k + 1] - 1 - n] += up * share;
        }
      }
    }

    @Override
    protected void onReset() {
      earlyA.get().clear();
      earlyB.get().clear();
      for (SpectralBlend blend : blends.get()) {
        blend.clear();
      }
    }
  }
}
