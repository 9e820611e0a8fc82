package cellophone.support;

import java.time.Duration;
import java.time.Instant;

/** Counts in seconds with instants. */
public final class Instants {
  private Instants() {}

  /** Negative if {@code to} is the earlier. */
  public static double secondsBetween(Instant from, Instant to) {
    Duration between = Duration.between(from, to);
    return between.getSeconds() + between.getNano() / 1e9;
  }

  /** To the nearest millisecond. */
  public static Instant plusSeconds(Instant from, double seconds) {
    return from.plusMillis(Math.round(1000 * seconds));
  }
}
