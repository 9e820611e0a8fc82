package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Unit;

/** The {@code gain} parameter of a module that makes sound, smoothed and applied to its output. */
public final class OutputGain {
  private final Param gain;
  private final SmoothedValue smoothed;
  private double decibels = Double.NaN;
  private double factor;

  public OutputGain(Setup setup, double fallback) {
    gain = setup.number("gain", Range.GAIN, Unit.DECIBELS, fallback, "Level. -96 dB is silence.");
    smoothed = new SmoothedValue(setup);
  }

  /** Converts decibels to a linear factor, which is 0 at the bottom of {@link Range#GAIN}. */
  public static double toLinear(double decibels) {
    return decibels <= Range.GAIN.min() ? 0 : ExactMath.exp2(decibels * (ExactMath.LOG2_10 / 20));
  }

  /** Scales the tick's samples of the block. */
  public void apply(Audio block, Tick tick) {
    apply(block, tick, true);
  }

  /** Scales the tick's samples of the block, fading to silence while {@code open} is false. */
  public void apply(Audio block, Tick tick, boolean open) {
    if (tick.length() == 0) {
      return;
    }
    if (gain.value() != decibels) {
      decibels = gain.value();
      factor = toLinear(decibels);
    }
    smoothed.setTarget(open ? factor : 0);
    for (int c = 0; c < block.channels() && !smoothed.isSettledAt(1); c++) {
      smoothed.scale(block.channel(c), tick.offset(), tick.length());
    }
    smoothed.advance(tick.length());
  }

  public void reset() {
    smoothed.reset();
  }
}
