package cellophone.measures;

import org.jspecify.annotations.Nullable;

/** Times how long a sound has neither moved from second to second, nor drifted from what it was. */
final class Stillness {
  /** In dB of {@link Change}. */
  private static final double MOVING = 1.0;

  private static final double DRIFTED = 1.0;

  /** The first stretch since the last change, with which every later one is compared. */
  private double @Nullable [] reference;

  private double stretchStart;
  private double changedAt;
  private double now;

  /** Silence is a measure of its own, and does not count as unchanged. */
  void afterSecond(double time, double change, boolean silent) {
    now = time;
    if (change > MOVING || silent) {
      changedAt = time;
      reference = null;
    }
  }

  void afterStretch(double time, double[] stretch) {
    if (reference != null && Change.distance(stretch, reference) > DRIFTED) {
      changedAt = time;
      reference = stretch;
    } else if (reference == null && changedAt <= stretchStart) {
      reference = stretch;
    }
    stretchStart = time;
  }

  double seconds() {
    return now - changedAt;
  }
}
