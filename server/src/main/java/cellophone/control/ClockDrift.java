package cellophone.control;

/**
 * Learns how much faster an outside clock runs than the sound card, from the corrections that it
 * has needed. Without that, a difference of 100 ppm would take a command every ten seconds.
 */
final class ClockDrift {
  private static final double SHORTEST_SECONDS = 30;
  private static final double LARGEST = 500e-6;

  /** A correction or a change of tempo beyond these has another cause than drift. */
  private static final double LARGEST_ERROR_SECONDS = 0.003;

  private static final double LARGEST_CHANGE = 300e-6;

  private double drift;
  private double since;
  private double bpm;
  private double gained;

  /** What to multiply the outside clock's tempo by. */
  double ratio() {
    return 1 + drift;
  }

  /** At that time the outside clock was found so many seconds ahead, while it had that tempo. */
  void corrected(double time, double ahead, double nominalBpm) {
    boolean steady =
        Math.abs(ahead) < LARGEST_ERROR_SECONDS
            && Math.abs(nominalBpm - bpm) < LARGEST_CHANGE * bpm;
    gained += ahead;
    if (!steady || time - since >= SHORTEST_SECONDS) {
      drift =
          steady ? Math.max(-LARGEST, Math.min(LARGEST, drift + gained / (time - since))) : drift;
      since = time;
      bpm = nominalBpm;
      gained = 0;
    }
  }
}
