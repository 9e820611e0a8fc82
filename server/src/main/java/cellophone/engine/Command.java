package cellophone.engine;

import cellophone.patch.ModulePlan;

/**
 * A change from outside. It names its target, so it still finds it after a rebuild.
 *
 * @param module as it was planned when the command was made
 */
public record Command(ModulePlan module, String parameter, Change change) {
  /** What is done to the parameter. */
  public sealed interface Change {}

  /** Takes a live number to a value, at once or over so many samples. */
  public record Move(double value, long samples) implements Change {}

  /** Lets a live number follow its source again. */
  public record Rejoin() implements Change {}

  /** Gives a live setting a value that its type has read. */
  public record Choose(Object value) implements Change {}

  /** Fires a trigger. */
  public record Fire() implements Change {}

  /** Runs an action, with a value for each of its arguments. */
  @SuppressWarnings("ArrayRecordComponent") // the handler gets the array without allocating
  public record Act(double[] arguments) implements Change {}
}
