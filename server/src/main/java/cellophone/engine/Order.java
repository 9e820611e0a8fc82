package cellophone.engine;

import org.jspecify.annotations.Nullable;

/** A command on its way. The sender makes it, so that the audio thread need only stamp it. */
public final class Order implements Comparable<Order> {
  final Command command;
  final long serial;

  /** Whether it is for the audio stage. */
  final boolean audio;

  long time;

  volatile boolean withdrawn;

  /** The next in its module's queue. */
  @Nullable Order next;

  /** Of two on one sample, that with the lower serial comes first. */
  public Order(Command command, long serial) {
    this.command = command;
    this.serial = serial;
    audio =
        command.change() instanceof Command.Visit visit
            ? visit.audio()
            : command.module().isAudio() && !(command.change() instanceof Command.Hold);
  }

  public Command command() {
    return command;
  }

  public long serial() {
    return serial;
  }

  /** Whether the control stage must hear of it, which is ahead. */
  boolean isAhead() {
    return !audio || command.change() instanceof Command.Door;
  }

  @Override
  public int compareTo(Order other) {
    return time != other.time ? Long.compare(time, other.time) : Long.compare(serial, other.serial);
  }
}
