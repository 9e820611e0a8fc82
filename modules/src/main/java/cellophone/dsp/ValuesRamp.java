package cellophone.dsp;

import cellophone.api.LongState;
import cellophone.api.Setup;
import cellophone.api.Values;
import java.util.function.Supplier;

/**
 * Ramps selected values of an input from where they are to the newest frame, over that frame's
 * span.
 */
public final class ValuesRamp {
  private final int[] indices;
  private final Supplier<double[]> from;
  private final Supplier<double[]> to;
  private final LongState start;
  private final LongState end;

  /** {@code indices} selects the values. All start at 0. */
  public ValuesRamp(Setup setup, int[] indices) {
    this.indices = indices;
    from = setup.state("ramp-from", double[].class, indices.length);
    to = setup.state("ramp-to", double[].class, indices.length);
    start = setup.longState("ramp-start");
    end = setup.longState("ramp-end");
  }

  /** Starts a ramp to the frame. NaN and infinities count as 0. */
  public void setTargets(Values frame, long now) {
    double[] origin = from.get();
    double[] target = to.get();
    double progress = progress(now);
    for (int i = 0; i < indices.length; i++) {
      origin[i] += (target[i] - origin[i]) * progress;
      double value = frame.get(indices[i]);
      target[i] = Double.isFinite(value) ? value : 0;
    }
    start.set(now);
    end.set(now + Math.max(1, frame.span()));
  }

  /** The sample at which the newest frame arrived. */
  public long start() {
    return start.get();
  }

  /** The sample at which the ramp ends; 0 before the first frame. */
  public long end() {
    return end.get();
  }

  /** How far the ramp is at that sample, from 0 to 1. */
  public double progress(long time) {
    return time >= end.get() ? 1 : (double) (time - start.get()) / (end.get() - start.get());
  }

  /** The values at the end of the ramp. This is the state array itself, not a copy. */
  public double[] targets() {
    return to.get();
  }

  /** Writes {@link #at} for every value. */
  public void fill(double progress, double[] into) {
    System.arraycopy(to.get(), 0, into, 0, indices.length);
    for (int i = 0; progress < 1 && i < indices.length; i++) {
      into[i] = at(i, progress);
    }
  }

  public double at(int index, double progress) {
    double target = to.get()[index];
    return progress == 1 ? target : from.get()[index] + (target - from.get()[index]) * progress;
  }
}
