package cellophone.audio;

/**
 * Detects dropouts, which Java Sound does not report. After a dropout the card's position stays
 * behind the system clock. The position jitters, so the detector compares its greatest lead over
 * the clock in successive half seconds.
 */
final class DropoutDetector {
  private static final long WINDOW_NANOS = 500_000_000;
  private static final double GAP_SECONDS = 0.004;

  /** The card's own buffers settle during the first windows. */
  private static final int SETTLING_WINDOWS = 2;

  private final int rate;
  private final long start;
  private int windows;
  private long windowStart;
  private double lead = Double.NEGATIVE_INFINITY;
  private double previousLead;

  DropoutDetector(int rate, long now) {
    this.rate = rate;
    start = now;
    windowStart = now;
  }

  /** Takes the card's position in frames. Returns true once for each half second with a dropout. */
  boolean observe(long position, long now) {
    boolean gap = false;
    if (now - windowStart > WINDOW_NANOS) {
      gap = windows >= SETTLING_WINDOWS && lead < previousLead - GAP_SECONDS;
      windows = Math.min(SETTLING_WINDOWS, windows + 1);
      previousLead = lead;
      lead = Double.NEGATIVE_INFINITY;
      windowStart = now;
    }
    lead = Math.max(lead, (double) position / rate - (now - start) * 1e-9);
    return gap;
  }
}
