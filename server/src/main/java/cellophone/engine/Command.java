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
  public record SetNumber(double value, long samples) implements Change {}

  /** Lets a live number follow its source again, at once or over so many samples. */
  public record ResumeFollowing(long samples) implements Change {}

  /** Gives a live setting a value that its type has read. */
  public record SetSetting(Object value) implements Change {}

  /** Fires a trigger. */
  public record FireTrigger() implements Change {}

  /** Runs an action, with a value for each of its arguments. */
  @SuppressWarnings("ArrayRecordComponent") // the handler gets the array without allocating
  public record RunAction(double[] arguments) implements Change {}

  /** For the house: opens or closes the gallery, in a fade of so many samples. */
  public record SetOpen(boolean open, long samples) implements Change {}

  /**
   * For the house: leaves out the generations before that sample, since the machine cannot keep up.
   */
  public record SkipGenerations(long until) implements Change {}

  /** Gives the module up, since it has stalled. */
  public record AbandonModule() implements Change {}

  /** For the house: the piece has taken this state from another machine. It comes alone. */
  public record InjectSnapshot(Snapshot snapshot) implements Change {}

  /** The engine's own work on a stage's thread, which is no part of the piece. */
  record RunOnStage(boolean audio, StageTask task) implements Change {}

  @FunctionalInterface
  interface StageTask {
    /** Returns false to hold the stage where it is, and be called again. */
    boolean run(Stage stage, long now);
  }
}
