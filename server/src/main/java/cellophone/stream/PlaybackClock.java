package cellophone.stream;

/**
 * Estimates when each sample is heard. A card reports its position with jitter, and runs a little
 * fast or slow, so the estimate moves gradually towards each report and never runs backwards. All
 * times in nanoseconds are those of {@code System.nanoTime}.
 */
public final class PlaybackClock {
  private static final double SMOOTHING_NANOS = 1e9;

  private final int rate;
  private final long epoch;

  /** The nanoseconds after {@link #epoch} at which sample 0 was, or would have been, heard. */
  private volatile double zero;

  private volatile boolean settled;
  private long lastReport;
  private long firstReport;

  public PlaybackClock(int rate, long now) {
    this.rate = rate;
    epoch = now;
  }

  /** Forgets all reports and starts from this one, as when another card takes over. */
  public void reset(long sample, long heardAt) {
    zero = zeroFor(sample, heardAt);
    settled = false;
    firstReport = heardAt;
    lastReport = heardAt;
  }

  /** Adds one report of the card. Only one thread at a time may call this or {@link #reset}. */
  public void observe(long sample, long heardAt) {
    double elapsed = (double) (heardAt - lastReport);
    double window = Math.min(SMOOTHING_NANOS, (double) (heardAt - firstReport));
    if (elapsed > 0) {
      double before = zero;
      double correction = (zeroFor(sample, heardAt) - before) * Math.min(1, elapsed / window);
      zero = before + Math.max(-elapsed / 2, Math.min(elapsed / 2, correction));
      lastReport = heardAt;
      settled = window == SMOOTHING_NANOS;
    }
  }

  /** Whether the reports span enough time for their jitter to have averaged out. */
  public boolean isSettled() {
    return settled;
  }

  private double zeroFor(long sample, long heardAt) {
    return (heardAt - epoch) - sample * 1e9 / rate;
  }

  public long nanosAt(long sample) {
    return epoch + Math.round(zero + sample * 1e9 / rate);
  }

  public long sampleAt(long nanos) {
    return Math.round((nanos - epoch - zero) * rate / 1e9);
  }
}
