package cellophone.osc;

import cellophone.support.TimeSource;
import java.time.Instant;

/**
 * Converts between OSC time tags and the nanoseconds of a {@link TimeSource}. A tag has 32 bits of
 * seconds since 1900 and 32 of fraction. Only differences of tags are used, so the rollover of 2036
 * does no harm. JavaOSC's own conversions are wrong by an hour or by 70 years.
 */
final class TimeTags {
  private static final long SECONDS_1900_TO_1970 = 2_208_988_800L;
  private static final double TICKS_PER_NANO = 0x1p32 / 1e9;

  private final TimeSource time;
  private long anchorTag;
  private long anchorNanos;

  TimeTags(TimeSource time) {
    this.time = time;
    anchorNanos = time.nanos();
    anchorTag = of(time.wall());
  }

  static long of(Instant instant) {
    return ((instant.getEpochSecond() + SECONDS_1900_TO_1970) << 32)
        + Math.round(instant.getNano() * TICKS_PER_NANO);
  }

  synchronized long nanosAt(long tag) {
    followWallClock();
    return anchorNanos + Math.round((tag - anchorTag) / TICKS_PER_NANO);
  }

  synchronized long tagAt(long nanos) {
    followWallClock();
    return fromAnchor(nanos);
  }

  private long fromAnchor(long nanos) {
    return anchorTag + Math.round((nanos - anchorNanos) * TICKS_PER_NANO);
  }

  /**
   * Moves the anchor if the wall clock is more than a millisecond off it. Otherwise it stays, so
   * that the distance between two tags converts exactly. A reading is ignored if the thread was
   * paused during it.
   */
  private void followWallClock() {
    long before = time.nanos();
    long tag = of(time.wall());
    boolean readQuickly = time.nanos() - before < 200_000;
    if (readQuickly && Math.abs((tag - fromAnchor(before)) / TICKS_PER_NANO) > 1e6) {
      anchorNanos = before;
      anchorTag = tag;
    }
  }
}
