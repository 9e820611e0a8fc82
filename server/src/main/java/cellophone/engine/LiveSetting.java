package cellophone.engine;

import cellophone.api.Live;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The current value of a live parameter that is not a number: a choice, a switch or a list. */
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
  public boolean accepts(Command command) {
    return command.change() instanceof Command.SetSetting;
  }

  @Override
  public boolean apply(ScheduledCommand scheduled, long now) {
    set(((Command.SetSetting) scheduled.command.change()).value());
    setAt = now;
    long newest = Math.max(scheduled.serial, serial);
    serial = newest;
    return true;
  }

  /**
   * Carries the value over a rebuild, as {@link LiveNumber#inherit} does.
   *
   * @param edited the patch's value if the rebuild changes it, else null
   */
  void inherit(LiveSetting<?> before, @Nullable Object edited, long request) {
    set(edited == null || before.serial > request ? before.value : edited);
    serial = before.serial;
  }

  /** Restores a saved value, unless a command has set one since the snapshot's time. */
  void load(Object saved, long time) {
    if (setAt < time) {
      set(saved);
    }
  }

  @SuppressWarnings("unchecked") // the same setting of the same module type has read it
  private void set(Object next) {
    version += Objects.deepEquals(value, next) ? 0 : 1;
    value = (T) next;
  }

  @Override
  public ParameterValue read() {
    return new ParameterValue(value, false, Double.NaN, null);
  }
}
