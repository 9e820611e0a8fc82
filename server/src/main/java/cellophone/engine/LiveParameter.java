package cellophone.engine;

import cellophone.patch.Parameter;
import org.jspecify.annotations.Nullable;

/** The running side of a {@link Parameter}. */
interface LiveParameter {
  /** Returns whether the module should hear of it. */
  boolean apply(ScheduledCommand scheduled, long now);

  /** Whether it can take a command at this tick. If not, the command waits for the next. */
  default boolean isReady() {
    return true;
  }

  /** A number that grows whenever its value changes. */
  default long version() {
    return 0;
  }

  /** For any thread. Null where there is no value. */
  default @Nullable ParameterValue read() {
    return null;
  }
}
