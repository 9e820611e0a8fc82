package cellophone.support;

/** Lets a burst of something through, and then a steady trickle. */
public final class TokenBucket {
  private final int burst;
  private final double perSecond;
  private final TimeSource time;
  private double left;
  private long last;

  public TokenBucket(int burst, double perSecond, TimeSource time) {
    this.burst = burst;
    this.perSecond = perSecond;
    this.time = time;
    left = burst;
    last = time.nanos();
  }

  public synchronized boolean tryAcquire() {
    long now = time.nanos();
    left = Math.min(burst, left + (now - last) * 1e-9 * perSecond);
    last = now;
    boolean allowed = left >= 1;
    left -= allowed ? 1 : 0;
    return allowed;
  }
}
