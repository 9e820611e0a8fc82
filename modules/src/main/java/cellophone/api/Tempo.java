package cellophone.api;

/**
 * One stretch of the tempo map, in which the beat moves at one speed. Beats and bars count from 0.
 * Every answer about another time assumes that the stretch goes on.
 *
 * <p>A grid has a line at each multiple of a {@link Period}, which falls on the nearest sample.
 *
 * @param start the first sample of the stretch
 * @param beat the position at that sample
 * @param passed the position up to which lines have fallen on earlier samples. With it no line is
 *     lost or repeated where two stretches meet
 * @param elapsed the beats that have gone by at that sample, whatever has stopped or moved the
 *     position
 * @param speed beats a sample: 0 while stopped, and off the bpm while catching up with another
 *     clock
 * @param swing the share of each eighth note that its first sixteenth takes
 * @param jumps how often the position has jumped
 */
public record Tempo(
    int sampleRate,
    long start,
    double beat,
    double passed,
    double elapsed,
    double bpm,
    double speed,
    Meter meter,
    double swing,
    long jumps) {
  /** The swing that leaves sixteenths even. */
  public static final double STRAIGHT = 0.5;

  /** That of a patch which says nothing of its tempo or its sample rate. */
  public static final Tempo DEFAULT = steady(48_000, 120, 4, STRAIGHT);

  /**
   * Not quite half a sample. Lines often lie exactly between two samples, where a rounding error
   * would part two grids that should coincide.
   */
  private static final double HALF = 0.4971;

  /**
   * Bars of that many beats.
   *
   * @param bar the number of a bar that starts at {@code beat}
   */
  public record Meter(int beats, double beat, double bar) {}

  /** A tempo that has held since beat 0 fell on sample 0. */
  public static Tempo steady(int sampleRate, double bpm, int beatsPerBar, double swing) {
    double speed = bpm / 60 / sampleRate;
    return new Tempo(
        sampleRate, 0, 0, -speed / 2, 0, bpm, speed, new Meter(beatsPerBar, 0, 0), swing, 0);
  }

  public int beatsPerBar() {
    return meter.beats;
  }

  public boolean isPlaying() {
    return speed > 0;
  }

  public double beatAt(long sample) {
    return beat + (sample - start) * speed;
  }

  public double barAt(long sample) {
    return barOfBeat(beatAt(sample));
  }

  public double barOfBeat(double position) {
    return meter.bar + (position - meter.beat) / meter.beats;
  }

  public double beatOfBar(double bar) {
    return meter.beat + (bar - meter.bar) * meter.beats;
  }

  /** The sample nearest to that position; {@link Clock#NEVER} while stopped. */
  public long sampleAt(double position) {
    double samples = Math.ceil((position - beat) / speed - HALF);
    if (!(Math.abs(samples) < 0x1p60)) {
      return Clock.NEVER;
    }
    long sample = start + (long) samples;
    // The division may round otherwise than the product in reach().
    return reach(sample) < position
        ? sample + 1
        : reach(sample - 1) < position ? sample : sample - 1;
  }

  /** A count of beats that neither stops nor jumps, by which durations are measured. */
  public double elapsedAt(long sample) {
    return elapsed + (sample - start) * bpm / 60 / sampleRate;
  }

  /** The sample nearest to that count of {@link #elapsedAt}. */
  public long sampleAtElapsed(double count) {
    return start
        + (long) Math.min(0x1p61, Math.ceil((count - elapsed) * 60 * sampleRate / bpm - HALF));
  }

  /** The period's length in beats. */
  public double beatsIn(Period period) {
    return period.length() * (period.inBars() ? meter.beats : 1);
  }

  /** The position up to which lines fall before that sample. */
  public double passedBefore(long sample) {
    return sample <= start || !isPlaying() ? passed : reach(sample - 1);
  }

  private double reach(long sample) {
    return beatAt(sample) + HALF * speed;
  }

  /** The sample of the first line at or after that one; {@link Clock#NEVER} while stopped. */
  public long nextLine(Period period, long sample) {
    return Math.max(sample, sampleAt(beatOfLine(period, lineFrom(period, sample))));
  }

  /** The number of the first line at or after that sample. Line 0 is at beat 0. */
  public long lineFrom(Period period, long sample) {
    return lineAfter(period, passedBefore(sample));
  }

  /** The number of the first line after that position. */
  public long lineAfter(Period period, double position) {
    double even = swings(period) ? warp(position, swing, STRAIGHT) : position;
    long line = (long) Math.floor((period.inBars() ? barOfBeat(even) : even) / period.length());
    for (int tries = 0; tries < 2 && beatOfLine(period, line) <= position; tries++) {
      line++;
    }
    return line;
  }

  /** The position of a line, with its swing. */
  public double beatOfLine(Period period, long line) {
    double even = line * period.length();
    even = period.inBars() ? beatOfBar(even) : even;
    return swings(period) ? warp(even, STRAIGHT, swing) : even;
  }

  /** Only grids of sixteenths swing, and their multiples and parts. Triplets stay even. */
  private boolean swings(Period period) {
    if (swing == STRAIGHT) {
      return false;
    }
    double sixteenths = 4 * beatsIn(period);
    double ratio = sixteenths >= 1 ? sixteenths : 1 / sixteenths;
    return Math.abs(ratio - Math.rint(ratio)) < 1e-9;
  }

  /** Moves the point at one share of each eighth note to another, and all between in proportion. */
  private static double warp(double position, double from, double to) {
    double eighth = Math.floor(2 * position);
    double share = 2 * position - eighth;
    return (eighth + (share < from ? share * to / from : 1 - (1 - share) * (1 - to) / (1 - from)))
        / 2;
  }
}
