package cellophone.trials;

import cellophone.testing.Piece;

/**
 * Finds the gaps in a sine of 200 Hz at -20 dB, from when it has faded in. A sine is foretold by
 * its last two samples, and has a peak in each period.
 */
final class PilotToneGapDetector {
  private static final double TURN = 2 * Math.cos(2 * Math.PI * 200 / Piece.RATE);

  private boolean begun;
  private float last;
  private float before;
  private int sincePeak;
  private int calm = Piece.RATE;

  /** Whether a gap starts at this sample. */
  boolean breaksAt(float sample, boolean late) {
    sincePeak = sample > 0.095 ? 0 : Math.min(Piece.RATE, sincePeak + 1);
    boolean broken =
        begun && (late || sincePeak > 300 || Math.abs(sample - TURN * last + before) > 0.001);
    boolean starts = broken && calm > Piece.RATE / 10;
    calm = broken ? 0 : Math.min(Piece.RATE, calm + 1);
    begun |= sample > 0.099;
    before = last;
    last = sample;
    return starts;
  }
}
