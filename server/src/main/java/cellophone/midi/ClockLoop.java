package cellophone.midi;

/**
 * One delay-locked loop of the second order, after Adriaensen's "Using a DLL to filter time". It
 * starts with the gains of a least-squares fit, which fall to its own as ticks come. Times are in
 * nanoseconds.
 */
final class ClockLoop {
  /** The number of ticks over which the error is averaged. */
  private static final double MEMORY = 24;

  private final double phaseGain;
  private final double periodGain;
  private double time;
  private double period;
  private double ticks;
  private double variance;

  ClockLoop(double phaseGain, double periodGain) {
    this.phaseGain = phaseGain;
    this.periodGain = periodGain;
  }

  /** A critically damped loop whose bandwidth is so many radians a tick. */
  static ClockLoop damped(double omega) {
    return new ClockLoop(Math.sqrt(2) * omega, omega * omega);
  }

  /** Starts from an estimate that is as good as a fit to so many ticks. */
  void start(double lastTick, double tickPeriod, int fitted, double errorVariance) {
    time = lastTick;
    period = tickPeriod;
    ticks = fitted;
    variance = errorVariance;
  }

  /** How much later than predicted the next tick is, if it comes at that time. */
  double error(double arrival) {
    return arrival - time - period;
  }

  void take(double arrival) {
    double error = error(arrival);
    ticks++;
    double fit = ticks * (ticks + 1);
    time += period + Math.max(phaseGain, (4 * ticks - 2) / fit) * error;
    // A loop that takes each tick as it comes learns the period as the mean of the gaps.
    period += Math.max(periodGain, phaseGain < 1 ? 6 / fit : 1 / ticks) * error;
    variance += (error * error - variance) / MEMORY;
  }

  /** Counts a tick whose time is not to be trusted. */
  void coast() {
    time += period;
  }

  /** When the last tick would have come without jitter. */
  double time() {
    return time;
  }

  double period() {
    return period;
  }

  /** The mean square of its recent errors. */
  double variance() {
    return variance;
  }
}
