package cellophone.engine;

import cellophone.api.Live;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A live setting that is not a number: a choice, a switch or a list. */
final class LiveSetting<T> implements Live<T>, LiveParameter {
  private final T initial;
  private long version;
  private long setAt = -1;

  private volatile T value;
  private volatile long serial;

  LiveSetting(T value) {
    this.value = value;
    initial = value;
  }

  @Override
  public T initial() {
    return initial;
  }

  @Override
  public long version() {
    return version;
  }

  @Override
  public T get() {
    return value;
  }

  @Override
  public boolean apply(ScheduledCommand scheduled, long now) {
    take(((Command.SetSetting) scheduled.command.change()).value());
    setAt = now;
    long newest = Math.max(scheduled.serial, serial);
    serial = newest;
    return true;
  }

  /**
   * As {@link LiveNumber#inherit}.
   *
   * @param edited the patch's value, if that has changed
   */
  void inherit(LiveSetting<?> before, @Nullable Object edited, long request) {
    take(edited == null || before.serial > request ? before.value : edited);
    serial = before.serial;
  }

  /** As {@link LiveNumber#load}. */
  void load(Object saved, long time) {
    if (setAt < time) {
      take(saved);
    }
  }

  @SuppressWarnings("unchecked") // the same setting of the same module type has read it
  private void take(Object read) {
    version += Objects.deepEquals(value, read) ? 0 : 1;
    value = (T) read;
  }

  @Override
  public ParameterValue read() {
    long newest = serial;
    return new ParameterValue(value, false, newest);
  }
}
