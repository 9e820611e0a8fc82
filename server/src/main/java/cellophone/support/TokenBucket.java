package cellophone.support;

/** A rate limiter: it allows a burst, and after that a steady rate. Thread-safe. */
public final class TokenBucket {
  private final int burst;
  private final double perSecond;
  private final TimeSource time;
  private double tokens;
  private long last;

  public TokenBucket(int burst, double perSecond, TimeSource time) {
    this.burst = burst;
    this.perSecond = perSecond;
    this.time = time;
    tokens = burst;
    last = time.nanos();
  }

  public synchronized boolean tryAcquire() {
    long now = time.nanos();
    tokens = Math.min(burst, tokens + (now - last) * 1e-9 * perSecond);
    last = now;
    boolean allowed = tokens >= 1;
    tokens -= allowed ? 1 : 0;
    return allowed;
  }
}
