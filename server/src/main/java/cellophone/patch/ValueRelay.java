package cellophone.patch;

import cellophone.api.Argument;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Values;
import java.util.List;
import java.util.function.Supplier;

/**
 * Replaces values that are computed from sound, on every machine of a cluster. Sound differs
 * between machines, so one machine sends its values to all as commands.
 */
public record ValueRelay(Shape<Values> shape) implements ModuleType {
  /** The action that delivers a frame: its span, then its values. */
  public static final String PUT = "put";

  static final String OUT = "out";

  @Override
  public String name() {
    return "relay";
  }

  @Override
  public String help() {
    return "Values from another machine.";
  }

  @Override
  public Processor declare(Setup setup) {
    Out<Values> out = setup.output(OUT, shape, "The values.");
    Supplier<double[]> values = setup.state("newest", double[].class, shape.size());
    LongState span = setup.longState("span");
    setup.clock();
    setup.action(
        PUT,
        List.of(
            Argument.required("span", Range.whole(1, Integer.MAX_VALUE)),
            Argument.repeated("value", Range.ANY)),
        "One frame.",
        given -> {
          span.set((long) given[0]);
          System.arraycopy(given, 1, values.get(), 0, Math.min(shape.size(), given.length - 1));
        });
    return tick -> {
      if (span.get() > 0) {
        out.next((int) span.get()).set(values.get());
        span.set(0);
      }
    };
  }
}
