package cellophone.osc;

import cellophone.control.Repeats;
import cellophone.engine.TimeSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs what others cause, on an allowance of its own, so that a flood cannot crowd out the server's
 * own faults.
 */
final class Complaints {
  private static final Logger LOG = LoggerFactory.getLogger(OscServer.class);

  private final Repeats repeats;

  Complaints(TimeSource time) {
    repeats = new Repeats(20, 0.005, time);
  }

  void log(String complaint) {
    repeats.admit(complaint).ifPresent(line -> LOG.warn("{}", line));
  }
}
