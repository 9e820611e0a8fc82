package cellophone.control;

import cellophone.api.Beats;
import cellophone.api.Tempo;
import cellophone.engine.Command;
import cellophone.patch.GridTime;
import cellophone.patch.Length;
import cellophone.patch.Parameter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The commands of a {@link Transaction}, and the values that they set. A change to a group's
 * parameter is also given to the settings that it feeds.
 */
final class CommandList {
  /**
   * A value that is set at once, not ramped to.
   *
   * @param value as its parameter has read it
   * @param command its index among the commands, or {@link #NO_COMMAND} for a shape
   * @param asSent whether it is what the sender asked for, not clamped or rounded
   */
  record Assignment(
      AddressSpace.ParameterAddress target,
      AddressForm form,
      Object value,
      int command,
      boolean asSent) {
    static final int NO_COMMAND = -1;
  }

  final List<Command> commands = new ArrayList<>();
  final List<Assignment> assignments = new ArrayList<>();

  private final Supplier<AddressSpace> addresses;
  private @Nullable GridTime on;

  /** The addresses are those of the transaction, with its edits so far. */
  CommandList(Supplier<AddressSpace> addresses) {
    this.addresses = addresses;
  }

  /** Makes the commands that follow wait for that time; null ends that. */
  void holdFor(@Nullable GridTime time) {
    on = time;
  }

  /** Adds a command to a module that has no address. */
  void add(Command command) {
    commands.add(on == null ? command : FormControls.heldFor(command, on));
  }

  /** Returns the index of the command. */
  int add(AddressSpace.ParameterAddress target, Command.Change change) {
    commands.add(new Command(target.module(), target.parameter().name(), change, on));
    int index = commands.size() - 1;
    addresses.get().fedBy(target).forEach(fed -> passOn(target, change, fed));
    return index;
  }

  /** Moves a live number to a Double or to {@link Beats}, and returns the index of the command. */
  int move(AddressSpace.ParameterAddress target, Object value, Length over) {
    return add(
        target,
        new Command.SetNumber(
            ((Parameter.Numeric) target.parameter()).number(value),
            samples(over),
            value instanceof Beats beats ? beats : null,
            over.beats()));
  }

  void resumeFollowing(AddressSpace.ParameterAddress target, Length over) {
    add(target, new Command.ResumeFollowing(samples(over), over.beats()));
  }

  /** For a length in beats it is an estimate. */
  long samples(Length length) {
    Tempo first = addresses.get().patch().audio().tempo();
    return length.samples(first);
  }

  /** Sets a live number or a live setting to a value that it has read. */
  int set(AddressSpace.ParameterAddress target, Object value) {
    return target.parameter() instanceof Parameter.Numeric
        ? move(target, value, Length.ZERO)
        : add(target, new Command.SetSetting(value));
  }

  private void passOn(
      AddressSpace.ParameterAddress source,
      Command.Change change,
      AddressSpace.ParameterAddress fed) {
    Object value;
    if (change instanceof Command.SetNumber set && set.samples() == 0) {
      boolean takesBeats = ((Parameter.Numeric) fed.parameter()).type().unit().takesBeats();
      value = set.beats() != null && takesBeats ? set.beats() : (Object) set.value();
    } else if (change instanceof Command.SetSetting set) {
      // As with a pattern, the value takes effect wherever it can.
      value =
          ShapeEdits.convert(
              set.value(),
              (Parameter.Settable) source.parameter(),
              (Parameter.Settable) fed.parameter());
    } else {
      add(fed, change);
      return;
    }
    if (value != null) {
      assignments.add(new Assignment(fed, AddressForm.PLAIN, value, set(fed, value), false));
    }
  }
}
