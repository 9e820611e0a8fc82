package cellophone.osc;

import cellophone.engine.TimeSource;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs what others cause. A repeat is counted, and a flood cannot fill the log. */
final class Complaints {
  private static final Logger LOG = LoggerFactory.getLogger(OscServer.class);
  private static final long AGAIN_NANOS = 600_000_000_000L;

  private static final class Repeats {
    long loggedAt;
    long count;
  }

  private final TimeSource time;
  private final Allowance lines;
  private final Map<String, Repeats> recent = Recent.map(256);

  Complaints(TimeSource time) {
    this.time = time;
    lines = new Allowance(20, 0.1, time);
  }

  synchronized void log(String complaint) {
    Repeats repeats = recent.computeIfAbsent(complaint, key -> new Repeats());
    boolean due = repeats.count++ == 0 || time.nanos() - repeats.loggedAt > AGAIN_NANOS;
    if (due && lines.take()) {
      repeats.loggedAt = time.nanos();
      LOG.warn("{}{}", complaint, repeats.count > 1 ? " (" + repeats.count + " times so far)" : "");
    }
  }
}
