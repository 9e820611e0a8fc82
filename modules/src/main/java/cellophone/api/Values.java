package cellophone.api;

import java.util.Arrays;

/** An array of numbers, such as a histogram or a point of an orbit. */
public final class Values extends Frame {
  private final double[] values;

  Values(int size) {
    values = new double[size];
  }

  public int size() {
    return values.length;
  }

  public double get(int index) {
    return values[index];
  }

  public void set(int index, double value) {
    values[index] = value;
  }

  /** Copies the first {@link #size} numbers of the array. */
  public void set(double[] all) {
    System.arraycopy(all, 0, values, 0, values.length);
  }

  /** The frame's own array, not a copy. */
  public double[] array() {
    return values;
  }

  @Override
  public void clear() {
    Arrays.fill(values, 0);
  }

  @Override
  public void copy(Frame source) {
    set(((Values) source).values);
  }
}
