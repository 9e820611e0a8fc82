package cellophone.synths;

import cellophone.api.Setup;

/**
 * Gives the samples on which grains begin. At a steady density, grain n begins on sample {@code n *
 * sampleRate / density} of the piece, whenever the module was built; its scatter delays it by up to
 * one period. Unlike a {@code RateClock} it does not cut the block, which thousands of grains could
 * not afford.
 */
final class GrainClock {
  /** Keeps a time that is whole on paper from being rounded down. */
  private static final double ROUNDING = 1e-4;

  private final int sampleRate;
  private final boolean inVoice;
  private boolean started;

  /** The sample up to which grains have been given out. */
  private long reached;

  // The grains that had passed, with a fraction, at the last change of density; and its sample.
  private double anchorCount;
  private long anchor;
  private double density;
  private long next;

  GrainClock(Setup setup) {
    sampleRate = setup.sampleRate();
    inVoice = setup.inVoice();
  }

  /** Call it at every tick. After a start, the first grain is not before {@code earliest}. */
  void setDensity(double perSecond, long earliest) {
    if (!started) {
      started = true;
      reached = earliest;
      anchor = inVoice ? earliest : 0;
      anchorCount = 0;
      density = perSecond;
      next = (long) Math.ceil((earliest - anchor - ROUNDING) * density / sampleRate);
    } else if (perSecond != density) {
      anchorCount += (reached - anchor) * density / sampleRate;
      anchor = reached;
      density = perSecond;
    }
  }

  /** The number of the next grain. */
  long next() {
    return next;
  }

  /**
   * Gives out the next grain if it begins before {@code until}, and returns its sample; or else -1.
   *
   * @param delay its share of a period
   */
  long take(long until, double delay) {
    double after = Math.floor((next + delay - anchorCount) * sampleRate / density + ROUNDING);
    if (density == 0 || after >= until - anchor || reached >= until) {
      reached = Math.max(reached, until);
      return -1;
    }
    next++;
    return Math.max(reached, anchor + (long) after);
  }

  void reset() {
    started = false;
  }
}
