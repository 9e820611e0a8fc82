package cellophone.engine;

import cellophone.api.Argument;
import cellophone.api.Range;
import java.util.List;
import java.util.function.Consumer;

/** An action of a running module. It hands each command's arguments to the module's handler. */
final class LiveAction implements LiveParameter {
  private final Range[] ranges;
  private final Consumer<double[]> handler;

  LiveAction(List<Argument> arguments, Consumer<double[]> handler) {
    ranges = arguments.stream().map(Argument::range).toArray(Range[]::new);
    this.handler = handler;
  }

  @Override
  public boolean apply(ScheduledCommand scheduled, long now) {
    // Clamp again, since the command may have been made before a rebuild resized the module.
    double[] values = ((Command.RunAction) scheduled.command.change()).arguments();
    for (int i = 0; i < ranges.length; i++) {
      values[i] = ranges[i].clamp(values[i]);
    }
    handler.accept(values);
    return true;
  }
}
