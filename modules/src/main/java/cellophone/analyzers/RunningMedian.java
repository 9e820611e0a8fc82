package cellophone.analyzers;

import cellophone.api.LongState;
import cellophone.api.Setup;
import java.util.function.Supplier;

/** Keeps the last frames of some values, and gives the median of each value. */
final class RunningMedian {
  static final int MAX_FRAMES = 63;

  private final int size;
  private final Supplier<double[]> history;
  private final LongState frames;

  /** How many of the newest frames count. The oldest of them stands for all before it. */
  private final LongState kept;

  private final double[] sorted = new double[MAX_FRAMES];

  RunningMedian(Setup setup, int size) {
    this.size = size;
    history = setup.state("history", double[].class, MAX_FRAMES * size);
    frames = setup.longState("frames");
    kept = setup.longState("kept");
  }

  boolean isEmpty() {
    return frames.get() == 0;
  }

  void add(double[] values) {
    System.arraycopy(values, 0, history.get(), (int) (frames.add(1) % MAX_FRAMES) * size, size);
    kept.set(Math.min(MAX_FRAMES, kept.get() + 1));
  }

  /** Acts as if the newest frame had come again and again. */
  void repeatNewest() {
    kept.set(1);
  }

  /** Of an even number of frames, it is the mean of the two in the middle. */
  double median(int index, int count) {
    for (int back = 0; back < count; back++) {
      long frame = frames.get() - Math.min(back, kept.get() - 1);
      double value = history.get()[(int) (frame % MAX_FRAMES) * size + index];
      int at = back;
      for (; at > 0 && sorted[at - 1] > value; at--) {
        sorted[at] = sorted[at - 1];
      }
      sorted[at] = value;
    }
    return count % 2 == 1 ? sorted[count / 2] : sorted[count / 2 - 1] / 2 + sorted[count / 2] / 2;
  }
}
