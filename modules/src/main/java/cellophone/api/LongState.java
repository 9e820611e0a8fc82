package cellophone.api;

/** One whole number of a module's declared state. It starts at 0. */
public final class LongState {
  private long value;

  public long get() {
    return value;
  }

  public void set(long value) {
    this.value = value;
  }

  /** Returns the new value. */
  public long add(long amount) {
    value += amount;
    return value;
  }
}
