package cellophone.dsp;

import cellophone.api.DoubleState;
import cellophone.api.LongState;
import cellophone.api.Setup;

/**
 * Detects the end of a spike in an input, such as one wrong reading from a sensor, so that a module
 * which remembers its loudest input can forget the spike.
 *
 * <p>A spike has a value above 1, is more than ten times the input's normal level, and ends by
 * falling to less than a tenth in one frame. So values within 0..1 are never a spike, and neither
 * is a loud input that decays gradually. Larger values become the normal level if they persist.
 */
public final class SpikeDetector {
  private static final double RATIO = 10;

  /** How much one frame with a value above 1 can raise the normal level: 60 dB take 350 frames. */
  private static final double RISE = 1.02;

  private static final double MIN_LEVEL = 0.01;
  private static final double DECAY_SECONDS = 60;

  private final int sampleRate;
  private final DoubleState normal;
  private final LongState time;

  /** The level of the previous frame if that may be part of a spike; otherwise 0. */
  private final DoubleState suspect;

  public SpikeDetector(Setup setup) {
    sampleRate = setup.sampleRate();
    normal = setup.doubleState("spike-normal");
    time = setup.longState("spike-time");
    suspect = setup.doubleState("spike-suspect");
  }

  /** The largest absolute value. */
  public static double peak(double[] values) {
    // Magnitudes are in the order of their bits, and a maximum of longs is several times quicker.
    long peak = 0;
    for (double value : values) {
      peak = Math.max(peak, Double.doubleToRawLongBits(value) & Long.MAX_VALUE);
    }
    return Double.longBitsToDouble(peak);
  }

  /**
   * Takes one frame, and returns whether a spike has ended with it.
   *
   * @param level the measure of the frame that the caller remembers, such as its sum
   * @param peak the frame's {@link #peak}
   */
  public boolean update(double level, double peak, long now) {
    double decay = StrictMath.exp((time.get() - now) / (DECAY_SECONDS * sampleRate));
    double before = Math.max(MIN_LEVEL, normal.get() * decay);
    boolean ended = suspect.get() > RATIO * level;
    time.set(now);
    normal.set(Math.max(before, peak > 1 ? Math.min(level, before * RISE) : level));
    suspect.set(peak > 1 && level > RATIO * before ? level : 0);
    return ended;
  }

  /** The highest level of the last minute or so, without spikes. */
  public double normalLevel() {
    return normal.get();
  }
}
