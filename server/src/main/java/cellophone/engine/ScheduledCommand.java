package cellophone.engine;

import org.jspecify.annotations.Nullable;

/** A command on its way. The sender makes it, so that the audio thread need only stamp it. */
public final class ScheduledCommand implements Comparable<ScheduledCommand> {
  final Command command;
  final long serial;

  /** Whether it is for the audio stage. */
  final boolean audio;

  long time;

  volatile boolean cancelled;

  /** The next in its module's queue. */
  @Nullable ScheduledCommand next;

  /** Of two on one sample, that with the lower serial comes first. */
  public ScheduledCommand(Command command, long serial) {
    this.command = command;
    this.serial = serial;
    audio =
        command.change() instanceof Command.RunOnStage onStage
            ? onStage.audio()
            : command.module().isAudio() && !(command.change() instanceof Command.SkipGenerations);
  }

  public Command command() {
    return command;
  }

  public long serial() {
    return serial;
  }

  /** Whether the control stage must hear of it, which is ahead. */
  boolean needsControlStage() {
    return !audio || command.change() instanceof Command.SetOpen;
  }

  @Override
  public int compareTo(ScheduledCommand other) {
    return time != other.time ? Long.compare(time, other.time) : Long.compare(serial, other.serial);
  }
}
