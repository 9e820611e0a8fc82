package cellophone.trials;

import cellophone.testing.Piece;

/**
 * Finds gaps in a 200 Hz sine at -20 dB once it has faded in. Each sample of a sine follows from
 * the two before it, and each period has a peak.
 */
final class PilotToneGapDetector {
  private static final double COEFFICIENT = 2 * Math.cos(2 * Math.PI * 200 / Piece.RATE);

  private boolean fadedIn;
  private float last;
  private float before;
  private int sincePeak;
  private int sinceGap = Piece.RATE;

  /** Whether a gap starts at this sample. */
  boolean breaksAt(float sample, boolean late) {
    sincePeak = sample > 0.095 ? 0 : Math.min(Piece.RATE, sincePeak + 1);
    boolean broken =
        fadedIn
            && (late || sincePeak > 300 || Math.abs(sample - COEFFICIENT * last + before) > 0.001);
    boolean starts = broken && sinceGap > Piece.RATE / 10;
    sinceGap = broken ? 0 : Math.min(Piece.RATE, sinceGap + 1);
    fadedIn |= sample > 0.099;
    before = last;
    last = sample;
    return starts;
  }
}
