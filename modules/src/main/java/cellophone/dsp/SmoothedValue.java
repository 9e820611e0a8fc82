package cellophone.dsp;

import cellophone.api.Setup;

/** A value that ramps linearly to each new target, so that a change does not click. */
public final class SmoothedValue {
  /** The length of the array that {@link #save} fills. */
  public static final int SAVED_LENGTH = 3;

  private final int rampSamples;
  private double target = Double.NaN;
  private double step;
  private int remaining;

  public SmoothedValue(Setup setup) {
    this(rampSamples(setup));
  }

  /**
   * The default ramp: 10 ms, or one block if that is longer, since parameter ramps and followers
   * update once a block.
   */
  public static int rampSamples(Setup setup) {
    return Math.max(setup.sampleRate() / 100, setup.blockSize());
  }

  public SmoothedValue(int rampSamples) {
    this.rampSamples = rampSamples;
  }

  /** Starts a ramp to the value. The first target after a reset is reached at once. */
  public void setTarget(double value) {
    if (Double.isNaN(target)) {
      target = value;
    } else if (value != target) {
      step = (value - value()) / rampSamples;
      target = value;
      remaining = rampSamples;
    }
  }

  public double value() {
    return target - step * remaining;
  }

  /** The value once so many more samples have passed. */
  double valueAfter(double samples) {
    return remaining > samples ? target - step * (remaining - samples) : target;
  }

  /** The samples until the ramp ends. */
  int remaining() {
    return remaining;
  }

  public boolean isMoving() {
    return remaining > 0;
  }

  /** Whether the ramp has ended on that value. */
  public boolean isSettledAt(double value) {
    return remaining == 0 && target == value;
  }

  /**
   * Multiplies a range of samples by the value. It does not {@link #advance}, so one ramp can scale
   * many channels.
   */
  public void scale(float[] block, int offset, int length) {
    int moving = Math.min(remaining, length);
    double left = remaining - 1;
    for (int i = 0; i < moving; i++, left--) {
      block[offset + i] *= (float) (target - step * left);
    }
    float factor = (float) target;
    for (int i = offset + moving; i < offset + length; i++) {
      block[i] *= factor;
    }
  }

  /**
   * Adds a range of {@code from}, times the value, to the same range of {@code to}. It does not
   * {@link #advance}.
   */
  public void addScaled(float[] from, float[] to, int offset, int length) {
    int moving = Math.min(remaining, length);
    double left = remaining - 1;
    for (int i = 0; i < moving; i++, left--) {
      to[offset + i] += from[offset + i] * (float) (target - step * left);
    }
    float factor = (float) target;
    if (factor != 0) {
      for (int i = offset + moving; i < offset + length; i++) {
        to[i] += from[i] * factor;
      }
    }
  }

  public void advance(int length) {
    remaining -= Math.min(remaining, length);
  }

  public void save(double[] into) {
    into[0] = target;
    into[1] = step;
    into[2] = remaining;
  }

  public void load(double[] saved) {
    target = saved[0];
    step = saved[1];
    remaining = (int) saved[2];
  }

  public void reset() {
    target = Double.NaN;
    remaining = 0;
  }
}
