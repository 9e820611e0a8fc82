package cellophone.midi;

import java.util.Comparator;
import java.util.List;

/**
 * Finds the tempo and the phase of a MIDI clock from the times of its ticks.
 *
 * <p>No one bandwidth suits both a steady clock that comes over USB and a hand on the tempo knob.
 * So several loops run side by side, and the calmest of those that predict well is believed. A tick
 * far from its prediction is only counted. After several of those the loops start afresh.
 */
final class ClockFilter {
  static final int TICKS_A_BEAT = 24;

  private static final double TICK_AT_ONE_BPM = 60e9 / TICKS_A_BEAT;
  private static final double SLOWEST_BPM = 19.5;
  private static final double FASTEST_BPM = 1020;

  /** The ticks from which the loops start. */
  private static final int FITTED = 8;

  /** The share of a period by which one of those may be off their line. */
  private static final double IRREGULAR = 0.35;

  /** Errors below this many nanoseconds tell no loop from another. */
  private static final double NEGLIGIBLE = 100_000;

  /** A tick is always taken if it is within so many nanoseconds, or so many standard deviations. */
  private static final double GATE = 2_000_000;

  private static final double GATE_DEVIATIONS = 5;

  // A loop's variance as a multiple of the least: up to which it is believed, and kept.
  private static final double GOOD = 1.3;
  private static final double ASTRAY = 4;

  /** Two periods that differ by less than this share are of one tempo. */
  private static final double SAME_TEMPO = 0.03;

  /** The calmest is first. The fourth suits a clock whose jitter adds up from tick to tick. */
  private final List<ClockLoop> loops =
      List.of(
          ClockLoop.damped(0.004),
          ClockLoop.damped(0.02),
          ClockLoop.damped(0.1),
          new ClockLoop(1, 0.01),
          ClockLoop.damped(0.35));

  private final long[] arrivals = new long[FITTED];
  private ClockLoop believed = loops.get(0);
  private boolean locked;

  /** How many ticks in a row no loop has taken. */
  private long strays;

  private long miscount;

  /** Whether ticks may have been missed since the last one that was taken. */
  private boolean hasGap;

  /** Forgets the clock, as after a silence. */
  void reset() {
    locked = false;
    strays = 0;
  }

  void missed() {
    hasGap = true;
  }

  /** Takes the next tick. Returns whether {@link #time} and {@link #bpm} can be trusted. */
  boolean tick(long nanos) {
    System.arraycopy(arrivals, 1, arrivals, 0, FITTED - 1);
    arrivals[FITTED - 1] = nanos;
    miscount = 0;
    if (locked && Math.abs(believed.error((double) nanos)) < gate()) {
      loops.forEach(loop -> loop.take((double) nanos));
      strays = 0;
      hasGap = false;
      choose();
      return isInRange(believed.period());
    }
    loops.forEach(ClockLoop::coast);
    strays++;
    return strays >= FITTED && restart();
  }

  private double gate() {
    return Math.max(GATE, GATE_DEVIATIONS * Math.sqrt(believed.variance()));
  }

  private void choose() {
    ClockLoop best =
        loops.stream().min(Comparator.comparingDouble(ClockLoop::variance)).orElseThrow();
    double least = best.variance() + NEGLIGIBLE * NEGLIGIBLE;
    for (ClockLoop loop : loops) {
      if (loop.variance() > ASTRAY * least) {
        // A narrow loop would take minutes to catch up by itself.
        loop.start(best.time(), best.period(), 2 * FITTED, 2 * least);
      }
    }
    believed =
        loops.stream().filter(loop -> loop.variance() <= GOOD * least).findFirst().orElseThrow();
  }

  /** Fits a line to the last ticks. A burst after a stall, or two clocks at once, fit none. */
  private boolean restart() {
    double middle = (FITTED - 1) / 2.0;
    double mean = 0;
    double period = 0;
    for (int i = 0; i < FITTED; i++) {
      double time = (double) (arrivals[i] - arrivals[0]);
      mean += time / FITTED;
      period += time * (i - middle) * 12 / (FITTED * (FITTED * FITTED - 1));
    }
    double squares = 0;
    for (int i = 0; i < FITTED; i++) {
      double residual = (double) (arrivals[i] - arrivals[0]) - mean - (i - middle) * period;
      if (Math.abs(residual) > IRREGULAR * period) {
        return false;
      }
      squares += residual * residual;
    }
    if (!isInRange(period)) {
      return false;
    }
    double last = (double) arrivals[0] + mean + middle * period;
    if (locked && Math.abs(period / believed.period() - 1) < SAME_TEMPO) {
      miscount = miscountAt(last);
    }
    for (ClockLoop loop : loops) {
      // Predictions miss by more than the fit does.
      loop.start(last, period, FITTED, 3 * squares / FITTED);
    }
    locked = true;
    hasGap = false;
    strays = 0;
    return true;
  }

  /**
   * Compares the last tick with the loops, which have coasted a period for each stray. Ticks that
   * are late without a known gap are from a sender that has lost time.
   */
  private long miscountAt(double last) {
    double early = believed.time() - last;
    return early > 0 || hasGap ? Math.round(early / believed.period()) : 0;
  }

  private static boolean isInRange(double period) {
    return period <= TICK_AT_ONE_BPM / SLOWEST_BPM && period >= TICK_AT_ONE_BPM / FASTEST_BPM;
  }

  /**
   * If the last tick has found the old tempo again, how many too many had come meanwhile. It is
   * negative for lost ones.
   */
  long miscount() {
    return miscount;
  }

  /** When the last tick would have come without jitter. */
  long time() {
    return Math.round(believed.time());
  }

  double bpm() {
    return TICK_AT_ONE_BPM / believed.period();
  }
}
