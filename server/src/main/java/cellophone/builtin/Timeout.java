package cellophone.builtin;

import cellophone.api.Clock;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Unit;

/** The parameter that says how long a module waits for its next message. */
final class Timeout {
  static final String NAME = "timeout";

  private final Param seconds;
  private final int sampleRate;

  Timeout(Setup setup, double fallback, String help) {
    seconds =
        setup.number(
            NAME,
            Range.log(0.1, 600).allowing(0, 1e7),
            Unit.SECONDS,
            fallback,
            help + " 0 is never.");
    sampleRate = setup.sampleRate();
  }

  /**
   * The sample at which a wait that begins at that one is over; {@code NEVER} if it does not end.
   */
  long after(long sample) {
    return seconds.value() == 0 ? Clock.NEVER : sample + (long) (seconds.value() * sampleRate);
  }
}
