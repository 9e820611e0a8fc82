package cellophone.dsp;

import cellophone.api.Setup;

/** A factor that moves to each new target in a straight line, so that a change does not click. */
public final class SmoothedValue {
  private final int samples;
  private double target = Double.NaN;
  private double step;
  private int left;

  public SmoothedValue(Setup setup) {
    this(rampSamples(setup));
  }

  /** It takes 10 ms, or one block if that is longer: ramps and followers move once a block. */
  public static int rampSamples(Setup setup) {
    return Math.max(setup.sampleRate() / 100, setup.blockSize());
  }

  public SmoothedValue(int samples) {
    this.samples = samples;
  }

  /** The first target is taken at once. */
  public void setTarget(double value) {
    if (Double.isNaN(target)) {
      target = value;
    } else if (value != target) {
      step = (value - value()) / samples;
      target = value;
      left = samples;
    }
  }

  public double value() {
    return target - step * left;
  }

  public boolean isMoving() {
    return left > 0;
  }

  /** Whether it has come to rest on that value. */
  public boolean isSettledAt(double value) {
    return left == 0 && target == value;
  }

  /** Multiplies a stretch of samples. It does not {@link #advance}, so it serves many channels. */
  public void scale(float[] block, int offset, int length) {
    int moving = Math.min(left, length);
    for (int i = 0; i < moving; i++) {
      block[offset + i] *= (float) (target - step * (left - 1 - i));
    }
    float factor = (float) target;
    for (int i = offset + moving; i < offset + length; i++) {
      block[i] *= factor;
    }
  }

  /** Adds a stretch of one block, multiplied, to the same stretch of another. */
  public void addScaled(float[] from, float[] to, int offset, int length) {
    int moving = Math.min(left, length);
    for (int i = 0; i < moving; i++) {
      to[offset + i] += from[offset + i] * (float) (target - step * (left - 1 - i));
    }
    float factor = (float) target;
    if (factor != 0) {
      for (int i = offset + moving; i < offset + length; i++) {
        to[i] += from[i] * factor;
      }
    }
  }

  public void advance(int length) {
    left -= Math.min(left, length);
  }

  public void reset() {
    target = Double.NaN;
    left = 0;
  }
}
