package cellophone.mappers;

import cellophone.api.In;
import cellophone.api.Live;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import java.util.function.Supplier;

/** Moves values from one range to another. */
public final class RangeMapper implements ModuleType {
  /** Made by the service loader. */
  public RangeMapper() {}

  @Override
  public String name() {
    return "range";
  }

  @Override
  public String help() {
    return "Moves each value from one range to another.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in = setup.input("in", Values.class, "The values.");
    Out<Values> out = setup.output("out", in.shape(), "The same, moved.");
    Type<double[]> ends = Types.numbers(Range.ANY, Unit.NONE, 2, 2);
    Supplier<double[]> input =
        setup.live(
            "input",
            Types.checked(ends, pair -> pair[0] != pair[1], "the two ends of 'input' must differ"),
            new double[] {0, 1},
            "The two ends that come in.");
    Live<double[]> output = setup.live("output", ends, new double[] {0, 1}, "What they become.");
    Live<Range.Curve> curve =
        setup.live(
            "curve",
            Types.choice(Range.Curve.class),
            Range.Curve.LINEAR,
            "How the values between are spread.");
    Supplier<Boolean> clamp =
        setup.live("clamp", Types.SWITCH, true, "Values beyond the ends count as the ends.");
    if (curve.initial() == Range.Curve.LOG && output.initial()[0] * output.initial()[1] <= 0) {
      setup.refuse("output", "a log curve cannot reach or cross 0");
    }
    return tick -> {
      double[] from = input.get();
      double[] to = output.get();
      Values moved = out.next(in.frame().span());
      for (int i = 0; i < moved.size(); i++) {
        double fraction = (in.frame().get(i) - from[0]) / (from[1] - from[0]);
        fraction = clamp.get() ? Range.SHARE.clamp(fraction) : fraction;
        double value = curve.get().between(to[0], to[1], fraction);
        moved.set(
            i, Double.isFinite(value) ? value : Range.Curve.LINEAR.between(to[0], to[1], fraction));
      }
    };
  }
}
