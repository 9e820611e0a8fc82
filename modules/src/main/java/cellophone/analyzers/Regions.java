package cellophone.analyzers;

import cellophone.api.Grid;
import cellophone.api.Hints;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.cells.TileCounts;
import java.util.stream.IntStream;

/** The mean state of each tile of a grid. */
public final class Regions implements ModuleType {
  /** Made by the service loader. */
  public Regions() {}

  @Override
  public String name() {
    return "regions";
  }

  @Override
  public String help() {
    return "Cuts a grid into tiles, and gives the mean state of each.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Grid> in = setup.input("in", Grid.class, "The grid.");
    TileCounts tiles = new TileCounts(setup, in.shape(), Limits.PARTIALS);
    Hints hints = new Hints(0, tiles.count() - 1, in.shape().hints().period(), 0, true);
    Out<Values> out =
        setup.output(
            "out", Shape.values(tiles.count()).withHints(hints), "Row by row, each from 0 to 1.");
    int states = in.shape().states();
    double[] stateValues =
        IntStream.range(0, states).mapToDouble(state -> state / (states - 1.0)).toArray();
    return tick -> {
      tiles.measure(in.frame());
      tiles.means(stateValues, out.next(in.frame().span()).array());
    };
  }
}
