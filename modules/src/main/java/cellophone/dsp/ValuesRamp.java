package cellophone.dsp;

import cellophone.api.LongState;
import cellophone.api.Setup;
import cellophone.api.Values;
import java.util.function.Supplier;

/** Some values of a port, each on its way from where it was to the newest frame. */
public final class ValuesRamp {
  private final int[] chosen;
  private final Supplier<double[]> from;
  private final Supplier<double[]> to;
  private final LongState start;
  private final LongState end;

  /** It follows the values with those numbers, from 0 at first. */
  public ValuesRamp(Setup setup, int[] chosen) {
    this.chosen = chosen;
    from = setup.state("ramp-from", double[].class, chosen.length);
    to = setup.state("ramp-to", double[].class, chosen.length);
    start = setup.longState("ramp-start");
    end = setup.longState("ramp-end");
  }

  /** What is not a number counts as 0. */
  public void setTargets(Values frame, long now) {
    double[] origin = from.get();
    double[] target = to.get();
    double progress = progress(now);
    for (int i = 0; i < chosen.length; i++) {
      origin[i] += (target[i] - origin[i]) * progress;
      double value = frame.get(chosen[i]);
      target[i] = Double.isFinite(value) ? value : 0;
    }
    start.set(now);
    end.set(now + Math.max(1, frame.span()));
  }

  /** When the newest frame came. */
  public long start() {
    return start.get();
  }

  /** When it gets there; 0 before the first frame. */
  public long end() {
    return end.get();
  }

  /** From 0 to 1. */
  public double progress(long time) {
    return time >= end.get() ? 1 : (double) (time - start.get()) / (end.get() - start.get());
  }

  /** Where they are heading. The array is its own. */
  public double[] targets() {
    return to.get();
  }

  /** Writes {@link #at} for all. */
  public void fill(double progress, double[] into) {
    System.arraycopy(to.get(), 0, into, 0, chosen.length);
    for (int i = 0; progress < 1 && i < chosen.length; i++) {
      into[i] = at(i, progress);
    }
  }

  public double at(int index, double progress) {
    double target = to.get()[index];
    return progress == 1 ? target : from.get()[index] + (target - from.get()[index]) * progress;
  }
}
