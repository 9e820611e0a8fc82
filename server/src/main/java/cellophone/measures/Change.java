package cellophone.measures;

import java.util.Arrays;

/**
 * How much a sound differs from itself on one scale of time. The sound is cut into windows, and
 * each is compared with those just before it: in its spectrum, and in the levels of its channels.
 */
final class Change {
  /** Loudness grows as about this power of the power, which lets quiet bands count a little. */
  private static final double COMPRESSION = 0.3;

  private static final double DECIBELS = 10 / Math.log(10) / COMPRESSION;

  /** These are left out, since their spectra show the edge of the sound and not the sound. */
  private static final int FIRST_STEPS = 3;

  /** Windows before this one are compared with the opening, in which most sounds settle. */
  private static final int FIRST_LATE = 12;

  private final int stepsPerWindow;

  /** The window in progress: the bands, and then the channels. */
  private final double[] sums;

  private final double[][] earlier;

  /** Each of those windows' mean distance from the ones before it. */
  private final double[] distances;

  private int steps;
  private long windows;
  private double total;
  private double lateTotal;

  Change(int channels, int stepsPerWindow, int remembered) {
    this.stepsPerWindow = stepsPerWindow;
    sums = new double[Spectrum.BANDS + channels];
    earlier = new double[remembered][];
    distances = new double[remembered];
  }

  /** Takes one step's powers, and returns whether that completes a window. */
  boolean add(double[] bands, double[] channels) {
    int skipped = windows == 0 ? FIRST_STEPS : 0;
    for (int i = 0; steps >= skipped && i < sums.length; i++) {
      sums[i] += i < bands.length ? bands[i] : channels[i - bands.length];
    }
    if (++steps < stepsPerWindow) {
      return false;
    }
    double[] window =
        Arrays.stream(sums)
            .map(sum -> Math.pow(sum / (stepsPerWindow - skipped), COMPRESSION))
            .toArray();
    Arrays.fill(sums, 0);
    steps = 0;
    int known = (int) Math.min(windows, earlier.length);
    double distance = 0;
    for (int i = 0; i < known; i++) {
      distance += distance(window, earlier[i]) / known;
    }
    int slot = (int) (windows++ % earlier.length);
    earlier[slot] = window;
    distances[slot] = distance;
    total += distance;
    lateTotal += windows > FIRST_LATE ? distance : 0;
    return true;
  }

  /** The last complete window. It is never written to again. */
  double[] newest() {
    return earlier[(int) ((windows - 1) % earlier.length)];
  }

  /** In dB, over the windows that are remembered; 0 until there are two. */
  double recent() {
    return Arrays.stream(distances).sum() / Math.max(1, Math.min(windows - 1, distances.length));
  }

  /** The same over all windows. */
  double overall() {
    return total / Math.max(1, windows - 1);
  }

  /** The same after the opening, if there has been more than that. */
  double late() {
    return windows > FIRST_LATE ? lateTotal / (windows - FIRST_LATE) : overall();
  }

  /** About the mean difference in dB, with louder parts counting more. From silence it is 29. */
  static double distance(double[] one, double[] other) {
    return Math.max(
        distance(one, other, 0, Spectrum.BANDS), distance(one, other, Spectrum.BANDS, one.length));
  }

  private static double distance(double[] one, double[] other, int from, int to) {
    double difference = 0;
    double mean = 0;
    for (int i = from; i < to; i++) {
      difference += Math.abs(one[i] - other[i]);
      mean += (one[i] + other[i]) / 2;
    }
    return mean > 0 ? DECIBELS * difference / mean : 0;
  }
}
