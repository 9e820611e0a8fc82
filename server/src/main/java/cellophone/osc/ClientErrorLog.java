package cellophone.osc;

import cellophone.support.LogThrottle;
import cellophone.support.TimeSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs what others cause, on an allowance of its own, so that a flood cannot crowd out the server's
 * own faults.
 */
final class ClientErrorLog {
  private static final Logger LOG = LoggerFactory.getLogger(OscServer.class);

  private final LogThrottle repeats;

  ClientErrorLog(TimeSource time) {
    repeats = new LogThrottle(20, 0.005, time);
  }

  void log(String complaint) {
    repeats.admit(complaint).ifPresent(line -> LOG.warn("{}", line));
  }
}
