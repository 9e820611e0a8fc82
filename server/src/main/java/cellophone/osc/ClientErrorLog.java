package cellophone.osc;

import cellophone.support.LogThrottle;
import cellophone.support.TimeSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs the errors that clients and the network cause. It has its own throttle, so that a flood of
 * them cannot crowd the server's own faults out of the log.
 */
final class ClientErrorLog {
  private static final Logger LOG = LoggerFactory.getLogger(OscServer.class);

  private final LogThrottle throttle;

  ClientErrorLog(TimeSource time) {
    throttle = new LogThrottle(20, 0.005, time);
  }

  void log(String error) {
    throttle.admit(error).ifPresent(line -> LOG.warn("{}", line));
  }
}
