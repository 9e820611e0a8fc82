package cellophone.support;

import java.util.Map;
import java.util.Optional;

/**
 * Decides which lines reach a log. A repeated line is counted and logged at growing intervals, and
 * all lines share a rate limit, so a flood cannot fill the log.
 */
public final class LogThrottle {
  private static final long FIRST_GAP_NANOS = 10_000_000_000L;
  private static final long MAX_GAP_NANOS = 86_400_000_000_000L;

  private static final class Line {
    long loggedAt;
    long seenAt;
    long gap;
    long count;
  }

  private final TimeSource time;
  private final TokenBucket lines;
  private final Map<String, Line> recent = LruMap.create(256);

  /** After a burst of lines, only so many a second pass. */
  public LogThrottle(int burst, double perSecond, TimeSource time) {
    this.time = time;
    lines = new TokenBucket(burst, perSecond, time);
  }

  /** Returns the line to log for that text, if there is to be one. */
  public synchronized Optional<String> admit(String text) {
    long now = time.nanos();
    Line line = recent.computeIfAbsent(text, key -> new Line());
    line.gap = now - line.seenAt > 2 * line.gap ? 0 : line.gap;
    line.seenAt = now;
    line.count++;
    if ((line.gap > 0 && now - line.loggedAt < line.gap) || !lines.tryAcquire()) {
      return Optional.empty();
    }
    line.loggedAt = now;
    line.gap = Math.max(FIRST_GAP_NANOS, Math.min(MAX_GAP_NANOS, 4 * line.gap));
    return Optional.of(line.count > 1 ? text + " (" + line.count + " times so far)" : text);
  }
}
