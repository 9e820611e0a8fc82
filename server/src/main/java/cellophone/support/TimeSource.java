package cellophone.support;

import java.time.Instant;

/** The machine's two clocks. Tests bring their own. */
public interface TimeSource {
  TimeSource SYSTEM =
      new TimeSource() {
        @Override
        public long nanos() {
          return System.nanoTime();
        }

        @Override
        public Instant wall() {
          return Instant.now();
        }
      };

  /** Elapsed time, which never jumps. */
  long nanos();

  /** The date and time, which may jump. */
  Instant wall();
}
