package cellophone.dsp;

/**
 * Sines whose levels and frequencies change linearly. Each array has one entry for each sine, and
 * describes it at sample 0. Phases are in turns, so an increment of 0.5 is the Nyquist frequency.
 */
public final class SineState {
  public final double[] phase;

  /** The phase increment, in turns per sample. */
  public final double[] increment;

  /** The change of the increment per sample. */
  public final double[] incrementSlope;

  public final double[] level;

  /** The change of the level per sample. */
  public final double[] levelSlope;

  public SineState(int count) {
    phase = new double[count];
    increment = new double[count];
    incrementSlope = new double[count];
    level = new double[count];
    levelSlope = new double[count];
  }

  public double phaseAt(int sine, double sample) {
    return phase[sine] + (increment[sine] + 0.5 * incrementSlope[sine] * sample) * sample;
  }

  /** Makes that sample the new sample 0. Phases are wrapped, so they never lose precision. */
  public void advance(int samples) {
    for (int i = 0; i < phase.length; i++) {
      double turns = phaseAt(i, samples);
      phase[i] = turns - Math.rint(turns);
      increment[i] += incrementSlope[i] * samples;
      level[i] += levelSlope[i] * samples;
    }
  }

  /** The gain that fades a sine out between 0.45 and 0.5 of the sample rate. */
  static double antiAliasGain(double increment) {
    double margin = (0.5 - Math.abs(increment)) * 20;
    return margin >= 1 ? 1 : margin > 0 ? margin : 0;
  }

  /** A phase as a fraction of 2^32, which wraps on overflow. */
  static int toFixed(double turns) {
    // The lowest bit of this sum is worth 2^-32, so its low 32 bits are the result.
    return (int) Double.doubleToRawLongBits(turns - Math.rint(turns) + 0x1.8p20);
  }
}
