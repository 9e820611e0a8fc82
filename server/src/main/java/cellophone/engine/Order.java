package cellophone.engine;

import org.jspecify.annotations.Nullable;

/** A command on its way. The sender makes it, so that the audio thread need only stamp it. */
final class Order implements Comparable<Order> {
  final Command command;
  final long serial;
  final boolean audio;
  long time;

  /** The next in its module's queue. */
  @Nullable Order next;

  Order(Command command, long serial) {
    this.command = command;
    this.serial = serial;
    audio = command.module().isAudio();
  }

  @Override
  public int compareTo(Order other) {
    return time != other.time ? Long.compare(time, other.time) : Long.compare(serial, other.serial);
  }
}
