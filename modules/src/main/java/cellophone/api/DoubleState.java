package cellophone.api;

/** One real number of a module's declared state. It starts at 0. */
public final class DoubleState {
  private double value;

  public double get() {
    return value;
  }

  public void set(double value) {
    this.value = value;
  }
}
