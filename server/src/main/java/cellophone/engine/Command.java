package cellophone.engine;

import cellophone.api.Beats;
import cellophone.patch.GridTime;
import cellophone.patch.ModulePlan;
import org.jspecify.annotations.Nullable;

/**
 * One change to one parameter, or to the engine. It finds its target by name, so it survives a
 * rebuild.
 *
 * @param module the target's plan when the command was made
 * @param parameter empty for a change that is not to a parameter
 * @param on the beat or bar that it waits for, from the time of its batch; null for none
 */
public record Command(ModulePlan module, String parameter, Change change, @Nullable GridTime on) {
  public Command(ModulePlan module, String parameter, Change change) {
    this(module, parameter, change, null);
  }

  /** A copy that waits for that time, unless it has one of its own. */
  public Command heldFor(GridTime time) {
    return on == null ? new Command(module, parameter, change, time) : this;
  }

  /** Whether it is a trigger or an action, which acts once and leaves no value behind. */
  public boolean isMomentary() {
    return change instanceof FireTrigger || change instanceof RunAction;
  }

  /** What the command does. */
  public sealed interface Change {}

  /**
   * Sets a live number, at once or in a ramp of {@code samples}.
   *
   * @param beats the value, if that is in beats; {@code value} then is only an estimate
   * @param over the same for the length of the ramp
   */
  public record SetNumber(double value, long samples, @Nullable Beats beats, @Nullable Beats over)
      implements Change {
    public SetNumber(double value, long samples) {
      this(value, samples, null, null);
    }
  }

  /**
   * Makes an overridden live number follow its source again, at once or in a ramp of {@code
   * samples}.
   */
  public record ResumeFollowing(long samples, @Nullable Beats over) implements Change {}

  /** Sets a live setting to a value that the setting's type has already parsed. */
  public record SetSetting(Object value) implements Change {}

  /** Fires a trigger. */
  public record FireTrigger() implements Change {}

  /** Runs an action, with a value for each of its arguments. */
  @SuppressWarnings("ArrayRecordComponent") // the handler gets the array without allocating
  public record RunAction(double[] arguments) implements Change {}

  /** Opens or closes the gallery, in a fade of {@code samples}. It is addressed to the master. */
  public record SetOpen(boolean open, long samples) implements Change {}

  /**
   * Suppresses the control stage's clock ticks before sample {@code until}, because the machine
   * cannot keep up. It is addressed to the master.
   */
  public record SkipGenerations(long until) implements Change {}

  /** Switches off a module that has stalled, until a rebuild replaces it. */
  public record AbandonModule() implements Change {}

  /**
   * Records that the piece took this snapshot from another machine. It is addressed to the master,
   * and is alone in its batch.
   */
  public record InjectSnapshot(Snapshot snapshot) implements Change {}

  /**
   * Gives the modules that a rebuild brings in their saved state. It is addressed to the master, in
   * the rebuild's batch.
   */
  public record RestoreModules(Snapshot snapshot) implements Change {}

  /** Runs a task on a stage's thread. It is internal to the engine, and never reaches a feed. */
  record RunOnStage(boolean audio, StageTask task) implements Change {}

  @FunctionalInterface
  interface StageTask {
    /** Returns false to keep the stage at this block; the task is then called again. */
    boolean run(Stage stage, long now);
  }
}
