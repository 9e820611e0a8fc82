package cellophone.osc;

import cellophone.support.TimeSource;
import java.time.Instant;

/**
 * Converts between OSC time tags and elapsed time. A tag is taken as the one nearest to now, so the
 * rollover of 2036 passes unnoticed.
 */
final class TimeTags {
  private static final long SECONDS_1900_TO_1970 = 2_208_988_800L;
  private static final double TICKS_A_NANO = 0x1p32 / 1e9;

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
        + Math.round(instant.getNano() * TICKS_A_NANO);
  }

  synchronized long nanosAt(long tag) {
    adjust();
    return anchorNanos + Math.round((tag - anchorTag) / TICKS_A_NANO);
  }

  synchronized long tagAt(long nanos) {
    adjust();
    return project(nanos);
  }

  private long project(long nanos) {
    return anchorTag + Math.round((nanos - anchorNanos) * TICKS_A_NANO);
  }

  /** The anchor moves only when the wall clock has, so tags keep their distance to the sample. */
  private void adjust() {
    long before = time.nanos();
    long tag = of(time.wall());
    boolean undisturbed = time.nanos() - before < 200_000;
    if (undisturbed && Math.abs((tag - project(before)) / TICKS_A_NANO) > 1e6) {
      anchorNanos = before;
      anchorTag = tag;
    }
  }
}
