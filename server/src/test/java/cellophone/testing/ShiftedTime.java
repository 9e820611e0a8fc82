package cellophone.testing;

import cellophone.support.TimeSource;
import java.time.Duration;
import java.time.Instant;

/** The machine's clocks, which a test can set forward. */
public final class ShiftedTime implements TimeSource {
  private volatile long skipped;
  private volatile Duration offset = Duration.ZERO;

  /** Lets so much time pass at once. */
  public void skip(Duration time) {
    skipped = time.plusNanos(skipped).toNanos();
  }

  /** Steps the wall clock alone. */
  public ShiftedTime set(Instant wall) {
    offset = Duration.between(Instant.now().plusNanos(skipped), wall);
    return this;
  }

  @Override
  public long nanos() {
    return System.nanoTime() + skipped;
  }

  @Override
  public Instant wall() {
    return Instant.now().plus(offset).plusNanos(skipped);
  }
}
