package cellophone.engine;

import cellophone.patch.Parameter;
import org.jspecify.annotations.Nullable;

/** The part of a running module that receives the commands for one {@link Parameter}. */
interface LiveParameter {
  /** Applies a command, and returns whether the module needs a tick to see the change. */
  boolean apply(ScheduledCommand scheduled, long now);

  /** A rebuild may have changed the kind of the parameter since the command was made. */
  default boolean accepts(Command command) {
    return command.isMomentary();
  }

  /** Whether a command can be applied at this tick. If not, the command waits for the next. */
  default boolean isReady() {
    return true;
  }

  /** A counter that increases whenever the value changes. */
  default long version() {
    return 0;
  }

  /** The current value, or null for a trigger or an action. Any thread may call this. */
  default @Nullable ParameterValue read() {
    return null;
  }
}
