package cellophone.dsp;

import cellophone.api.Audio;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Unit;

/** The {@code gain} parameter of a module that makes sound. */
public final class OutputGain {
  private final Param gain;
  private final SmoothedValue slew;
  private double decibels = Double.NaN;
  private double factor;

  public OutputGain(Setup setup, double fallback) {
    gain = setup.number("gain", Range.GAIN, Unit.DECIBELS, fallback, "Level. -96 dB is silence.");
    slew = new SmoothedValue(setup);
  }

  /** The factor for a gain, which is 0 at the bottom of the range. */
  public static double toLinear(double decibels) {
    return decibels <= Range.GAIN.min() ? 0 : ExactMath.exp2(decibels * (ExactMath.LOG2_10 / 20));
  }

  /** Scales the tick's stretch of the block. */
  public void apply(Audio block, Tick tick) {
    apply(block, tick, true);
  }

  /** The same, fading to silence while it is not open. */
  public void apply(Audio block, Tick tick, boolean open) {
    if (tick.length() == 0) {
      return;
    }
    if (gain.value() != decibels) {
      decibels = gain.value();
      factor = toLinear(decibels);
    }
    slew.setTarget(open ? factor : 0);
    for (int c = 0; c < block.channels() && !slew.isSettledAt(1); c++) {
      slew.scale(block.channel(c), tick.offset(), tick.length());
    }
    slew.advance(tick.length());
  }

  public void reset() {
    slew.reset();
  }
}
