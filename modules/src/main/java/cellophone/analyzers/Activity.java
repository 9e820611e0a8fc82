package cellophone.analyzers;

import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.dsp.ExactMath;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Summary statistics of a grid, for parameters to follow. */
public final class Activity implements ModuleType {
  /** Made by the service loader. */
  public Activity() {}

  @Override
  public String name() {
    return "activity";
  }

  @Override
  public String help() {
    return "How full, how busy and how varied a grid is, and where its live cells are.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Grid> in = setup.input("in", Grid.class, "The grid.");
    Shape<Grid> shape = in.shape();
    Out<Values> out =
        setup.output(
            "out",
            Shape.values(List.of("population", "change", "entropy", "x", "y")),
            "From 0 to 1: population (cells that are not 0), change (since the last frame), entropy (of the states), and x and y (the centre of the live cells).");
    Supplier<Grid> previous = setup.state("previous", shape);
    LongState frames = setup.longState("frames");
    Supplier<int[]> counts = setup.scratch(4L * shape.states(), () -> new int[shape.states()]);
    return tick -> {
      Grid grid = in.frame();
      Grid before = frames.add(1) == 1 || grid.settled() ? grid : previous.get();
      long changed = 0;
      long sumX = 0;
      long sumY = 0;
      for (int row = 0; row < grid.rows(); row++) {
        long inRow = 0;
        for (int x = 0; x < grid.width(); x++) {
          int state = grid.get(x, row);
          int live = Math.min(1, state);
          changed += Math.min(1, state ^ before.get(x, row));
          sumX += (long) live * x;
          inRow += live;
        }
        sumY += inRow * (row % shape.height());
      }
      previous.get().copy(grid);
      Arrays.fill(counts.get(), 0);
      grid.count(0, grid.rows(), counts.get());
      double cells = shape.size();
      double live = cells - counts.get()[0];
      Values values = out.next(grid.span());
      values.set(0, live / cells);
      values.set(1, changed / cells);
      values.set(2, entropy(counts.get(), cells));
      values.set(3, live == 0 ? 0.5 : (sumX / live + 0.5) / shape.width());
      values.set(4, live == 0 ? 0.5 : (sumY / live + 0.5) / shape.height());
    };
  }

  private static double entropy(int[] counts, double cells) {
    double sum = 0;
    for (int count : counts) {
      sum -= count == 0 ? 0 : count / cells * ExactMath.log2(count / cells);
    }
    return Math.min(1, sum / ExactMath.log2(counts.length));
  }
}
