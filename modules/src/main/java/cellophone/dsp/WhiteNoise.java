package cellophone.dsp;

import cellophone.api.Dice;

/** White noise as a pure function of a key and a sample index. */
public final class WhiteNoise {
  /** Uniform noise of this peak has an RMS of 1. */
  private static final float PEAK = (float) Math.sqrt(3);

  private WhiteNoise() {}

  /** One sample of noise whose RMS is 1. */
  public static float at(long key, long sample) {
    return (int) Dice.bits(key, sample) * (PEAK * 0x1p-31f);
  }
}
