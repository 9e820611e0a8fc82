package cellophone.dsp;

/**
 * Sines whose levels and frequencies move in straight lines. Each array has one entry a sine, and
 * describes it at sample 0. Phases are in turns, so a step of 0.5 is half the sample rate.
 */
public final class SineState {
  public final double[] phase;

  /** Turns a sample. */
  public final double[] increment;

  /** The change of the step, a sample. */
  public final double[] incrementSlope;

  public final double[] level;

  /** The change of the level, a sample. */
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

  /** How much of a sine is let through: it fades out from 0.45 to 0.5 of the sample rate. */
  static double antiAliasGain(double step) {
    double room = (0.5 - Math.abs(step)) * 20;
    return room >= 1 ? 1 : room > 0 ? room : 0;
  }

  /** A phase as a fraction of 2^32, which wraps by itself. */
  static int toFixed(double turns) {
    // The sum's last bit is worth 2^-32, which spares a conversion.
    return (int) Double.doubleToRawLongBits(turns - Math.rint(turns) + 0x1.8p20);
  }
}
