package cellophone.rehearsal;

import cellophone.measures.Loudness;
import cellophone.measures.Reading;

/** Sums up an excerpt, or one hour of a show that is played whole. */
final class Tally {
  /** A reading's loudness is of the last three seconds, so earlier ones would be too low. */
  private static final double SETTLED_SECONDS = 3;

  private final double from;
  private double to;
  private long steps;
  private long readings;
  private double power;
  private double change;
  private double loudest = Loudness.FLOOR;
  private Load heaviest = Load.NONE;

  /**
   * What was heard. Times are in seconds since the start of the take.
   *
   * @param seconds those between the two in which the gallery was open
   * @param loudness in LUFS, not gated
   * @param loudest the same for the loudest three seconds
   * @param change in dB, the mean over seconds
   */
  record Heard(
      double from,
      double to,
      double seconds,
      double loudness,
      double loudest,
      double change,
      Load heaviest) {}

  Tally(double from) {
    this.from = from;
    to = from;
  }

  void add(Reading reading) {
    to = reading.time();
    steps++;
    loudest = Math.max(loudest, reading.loudness());
    if (reading.time() >= SETTLED_SECONDS) {
      readings++;
      power += Math.pow(10, reading.loudness() / 10);
      change += reading.changeOverSeconds();
    }
  }

  void add(Load load) {
    heaviest = load.cores() > heaviest.cores() ? load : heaviest;
  }

  Heard heard() {
    return new Heard(
        from,
        to,
        steps / 10.0,
        readings == 0 ? loudest : 10 * Math.log10(power / readings),
        loudest,
        change / Math.max(1, readings),
        heaviest);
  }
}
