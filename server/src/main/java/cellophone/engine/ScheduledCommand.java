package cellophone.engine;

import cellophone.api.Clock;
import cellophone.patch.TempoModule;
import org.jspecify.annotations.Nullable;

/**
 * A command with its place in the engine's queues. The sender allocates it, so that the audio
 * thread only has to stamp it.
 */
public final class ScheduledCommand implements Comparable<ScheduledCommand> {
  final Command command;
  final long serial;

  /** Whether it is for the audio stage. */
  final boolean audio;

  long time;

  /** The time of a swap that its stage must have made first. The audio stage may make one late. */
  long swapTime = Long.MIN_VALUE;

  volatile boolean cancelled;

  /** For a command that waits for a beat or a bar: the sample of that, once it has come. */
  volatile long landedAt = Clock.NEVER;

  /** The next command in its module's queue, or among the {@link HeldCommands}. */
  @Nullable ScheduledCommand next;

  private volatile boolean done;

  /** Of two commands on one sample, the one with the lower serial is applied first. */
  public ScheduledCommand(Command command, long serial) {
    this.command = command;
    this.serial = serial;
    audio =
        command.change() instanceof Command.RunOnStage onStage
            ? onStage.audio()
            : command.module().isAudio()
                && !TempoModule.takes(command.module(), command.parameter())
                && !(command.change() instanceof Command.SkipGenerations);
  }

  public Command command() {
    return command;
  }

  public long serial() {
    return serial;
  }

  /**
   * Whether the engine has applied or dropped the command. If so, {@link Engine#read} shows the
   * outcome. Any thread may call this.
   */
  public boolean isDone() {
    return done;
  }

  void markDone() {
    if (command.on() != null && landedAt == Clock.NEVER) {
      // It has been dropped.
      landedAt = Long.MIN_VALUE;
    }
    done = true;
  }

  /** Opening and closing concern both stages. */
  boolean needsControlStage() {
    return !audio || command.change() instanceof Command.SetOpen;
  }

  @Override
  public int compareTo(ScheduledCommand other) {
    return time != other.time ? Long.compare(time, other.time) : Long.compare(serial, other.serial);
  }
}
