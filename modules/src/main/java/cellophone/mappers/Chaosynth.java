package cellophone.mappers;

import cellophone.api.Grid;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Partials;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.cells.TileCounts;
import cellophone.dsp.ExactMath;
import java.util.function.Supplier;

/** The mapping of Miranda's Chaosynth. */
public final class Chaosynth implements ModuleType {
  private static final double BASE_HERTZ = 110;

  /** Made by the service loader. */
  public Chaosynth() {}

  @Override
  public String name() {
    return "chaosynth";
  }

  @Override
  public String help() {
    return "Cuts a grid into tiles. Each is a partial, with the mean frequency and level of its cells' states.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Grid> in = setup.input("in", Grid.class, "The grid.");
    int states = in.shape().states();
    TileCounts tiles = new TileCounts(setup, in.shape(), 1024);
    Out<Partials> out =
        setup.output("out", Shape.partials(tiles.count()), "One a tile, row by row.");
    Supplier<double[]> frequencies =
        setup.live(
            "frequencies",
            Types.numbers(Range.log(20, 20_000).allowing(0, 1e6), Unit.HERTZ, 1, Limits.STATES),
            new double[] {BASE_HERTZ, BASE_HERTZ * states},
            "One a state. A list of another length is stretched over them. By default, 110 Hz apart.");
    Supplier<double[]> levels =
        setup.live(
            "levels",
            Types.numbers(
                Range.linear(-60, 0).allowing(-1000, 24), Unit.DECIBELS, 1, Limits.STATES),
            new double[] {0, -24},
            "The same for the levels, which are averaged in decibels.");
    Param fundamental =
        setup.number(
            "fundamental",
            Range.log(20, 2000).allowing(0.01, 96_000),
            Unit.HERTZ,
            BASE_HERTZ,
            "Transposes all: what 110 Hz in the list becomes.");
    Supplier<Boolean> normalize =
        setup.live("normalize", Types.SWITCH, true, "Divides the levels by the number of tiles.");
    Supplier<double[]> stateValues = setup.scratch(8L * states, () -> new double[states]);
    return tick -> {
      tiles.measure(in.frame());
      Partials frame = out.next(in.frame().span());
      tiles.means(resample(frequencies.get(), stateValues.get()), frame.frequencies());
      tiles.means(resample(levels.get(), stateValues.get()), frame.amplitudes());
      for (int i = 0; i < frame.size(); i++) {
        frame.frequencies()[i] *= fundamental.value() / BASE_HERTZ;
        frame.amplitudes()[i] =
            ExactMath.exp2(frame.amplitudes()[i] * ExactMath.LOG2_10 / 20)
                / (normalize.get() ? frame.size() : 1);
      }
    };
  }

  private static double[] resample(double[] points, double[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = ExactMath.interpolate(points, i * (points.length - 1.0) / (into.length - 1));
    }
    return into;
  }
}
