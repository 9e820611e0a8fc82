package cellophone.stream;

/**
 * When each sample is heard. A card reports its position with jitter, and runs a little fast or
 * slow, so the estimate is pulled gently towards each report and never turns back.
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

  /** The time now is given as {@code System.nanoTime} has it, here and in all methods. */
  public PlaybackClock(int rate, long now) {
    this.rate = rate;
    epoch = now;
  }

  /** Starts afresh, as when another card takes over. */
  public void reset(long sample, long heardAt) {
    zero = zeroFor(sample, heardAt);
    settled = false;
    firstReport = heardAt;
    lastReport = heardAt;
  }

  /** Takes in one report of the card. One thread at a time calls this and {@link #reset}. */
  public void observe(long sample, long heardAt) {
    double passed = (double) (heardAt - lastReport);
    double memory = Math.min(SMOOTHING_NANOS, (double) (heardAt - firstReport));
    if (passed > 0) {
      double before = zero;
      double pull = (zeroFor(sample, heardAt) - before) * Math.min(1, passed / memory);
      zero = before + Math.max(-passed / 2, Math.min(passed / 2, pull));
      lastReport = heardAt;
      settled = memory == SMOOTHING_NANOS;
    }
  }

  /** Whether it has had reports for long enough to have averaged their jitter out. */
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
