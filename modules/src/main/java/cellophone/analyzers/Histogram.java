package cellophone.analyzers;

import cellophone.api.Bands;
import cellophone.api.Grid;
import cellophone.api.Hints;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.cells.StateCounter;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The share of a grid's cells in each state, or of a stream's recent values in each bin. */
public final class Histogram implements ModuleType {
  /** Made by the service loader. */
  public Histogram() {}

  @Override
  public String name() {
    return "histogram";
  }

  @Override
  public String help() {
    return "The share of the cells in each state, or of a stream's recent values in each bin.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<?> in = setup.inputOfAny("in", List.of(Grid.class, Values.class), "What to count.");
    Shape<?> shape = in.shape();
    boolean grid = shape.kind() == Grid.class;
    int count =
        setup.fixed(
            "count",
            Types.whole(1, Limits.PARTIALS),
            grid ? shape.states() : 32,
            "Bins: one a state for a grid, and 32 for values.");
    int memory =
        setup.fixed("memory", Types.whole(1, 65_536), 256, "Frames of values that are counted.");
    Supplier<double[]> range =
        setup.live(
            "input",
            Types.numbers(Range.ANY, Unit.NONE, 2, 2),
            new double[] {0, 1},
            "The values that the bins cover. Others count in the end bins.");
    Shape<Values> bins = Shape.values(count);
    Out<Values> out =
        setup.output(
            "out",
            grid ? bins.withHints(rebinnedHints(shape, count)) : bins,
            "The bins, which sum to 1.");
    return grid
        ? new GridHistogram(setup, in, out)
        : new ValuesHistogram(setup, in, out, memory, range);
  }

  private static Hints rebinnedHints(Shape<?> grid, int count) {
    Hints hints = grid.hints();
    int states = grid.states();
    int last = ((hints.lastBin() + 1) * count) / states - 1;
    int first = (hints.firstBin() * count + states - 1) / states;
    return first > last
        ? Hints.plain(count)
        : new Hints(
            first, last, hints.period(), hints.spacing() * count / states, hints.normalize());
  }

  private static final class GridHistogram implements Processor, Bands.Task {
    private final In<?> in;
    private final Out<Values> out;
    private final Bands bands;
    private final Supplier<StateCounter[]> counters;
    private final Supplier<int[]> totals;

    GridHistogram(Setup setup, In<?> in, Out<Values> out) {
      this.in = in;
      this.out = out;
      bands = setup.bands();
      counters =
          setup.scratch(
              StateCounter.bytes(in.shape(), bands.count()) * bands.count(),
              () ->
                  Stream.generate(() -> new StateCounter(in.shape(), bands.count()))
                      .limit(bands.count())
                      .toArray(StateCounter[]::new));
      int states = in.shape().states();
      totals = setup.scratch(4L * states, () -> new int[states]);
    }

    @Override
    public void process(Tick tick) {
      Shape<?> shape = in.shape();
      bands.run(shape.rows(), shape.width(), this);
      double[] bins = out.next(in.frame().span()).array();
      Arrays.fill(bins, 0);
      boolean oneBinPerState = bins.length == shape.states();
      int[] counts = totals.get();
      Arrays.fill(counts, 0);
      for (StateCounter band : counters.get()) {
        band.drainInto(counts);
      }
      for (int state = 0; state < counts.length; state++) {
        bins[oneBinPerState ? state : state * bins.length / counts.length] += counts[state];
      }
      double cells = shape.size();
      for (int i = 0; i < bins.length; i++) {
        bins[i] /= cells;
      }
    }

    @Override
    public void run(int band, int from, int to) {
      counters.get()[band].add((Grid) in.frame(), from, to);
    }
  }

  private static final class ValuesHistogram implements Processor {
    private final In<?> in;
    private final Out<Values> out;
    private final Supplier<double[]> range;

    /** The bin of each recent value, in a circular buffer. */
    private final Supplier<int[]> recent;

    private final Supplier<int[]> counts;
    private final LongState valueCount;

    ValuesHistogram(Setup setup, In<?> in, Out<Values> out, int memory, Supplier<double[]> range) {
      this.in = in;
      this.out = out;
      this.range = range;
      long remembered = (long) memory * in.shape().size();
      if (remembered > Limits.CELLS) {
        setup.refuse(
            "memory",
            "that many frames of this input are more than the limit of 64 million values");
      }
      recent = setup.state("recent", int[].class, (int) Math.min(remembered, Limits.CELLS));
      counts = setup.state("counts", int[].class, out.shape().size());
      valueCount = setup.longState("seen");
    }

    @Override
    public void process(Tick tick) {
      int[] ring = recent.get();
      int[] count = counts.get();
      if (in.frame().settled()) {
        Arrays.fill(count, 0);
        valueCount.set(0);
      }
      double low = range.get()[0];
      double span = range.get()[1] - low;
      for (double value : ((Values) in.frame()).array()) {
        int slot = (int) (valueCount.get() % ring.length);
        if (valueCount.add(1) > ring.length) {
          count[ring[slot]]--;
        }
        ring[slot] =
            Math.max(0, Math.min(count.length - 1, (int) ((value - low) / span * count.length)));
        count[ring[slot]]++;
      }
      Values bins = out.next(in.frame().span());
      for (int i = 0; i < count.length; i++) {
        bins.set(i, (double) count[i] / Math.min(valueCount.get(), ring.length));
      }
    }
  }
}
