package cellophone.api.internal;

import cellophone.api.Clock;
import cellophone.api.Period;
import cellophone.api.Tempo;

/**
 * One stretch of the tempo map, in which the beat moves at one speed.
 *
 * @param start the first sample of the stretch
 * @param beat the position at that sample
 * @param passed the position up to which lines have fallen on earlier samples. With it no line is
 *     lost or repeated where two stretches meet
 * @param elapsed the beats that have gone by at that sample, whatever has stopped or moved the
 *     position
 */
public record TempoStretch(
    int sampleRate,
    long start,
    double beat,
    double passed,
    double elapsed,
    double bpm,
    double speed,
    Meter meter,
    double swing,
    long jumps)
    implements Tempo {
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

  /** As {@link Tempo#steady}. */
  public static TempoStretch steady(int sampleRate, double bpm, int beatsPerBar, double swing) {
    double speed = bpm / 60 / sampleRate;
    return new TempoStretch(
        sampleRate, 0, 0, -speed / 2, 0, bpm, speed, new Meter(beatsPerBar, 0, 0), swing, 0);
  }

  @Override
  public int beatsPerBar() {
    return meter.beats;
  }

  @Override
  public boolean isPlaying() {
    return speed > 0;
  }

  @Override
  public double beatAt(long sample) {
    return beat + (sample - start) * speed;
  }

  @Override
  public double barAt(long sample) {
    return barOfBeat(beatAt(sample));
  }

  @Override
  public double barOfBeat(double position) {
    return meter.bar + (position - meter.beat) / meter.beats;
  }

  @Override
  public double beatOfBar(double bar) {
    return meter.beat + (bar - meter.bar) * meter.beats;
  }

  @Override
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

  @Override
  public double elapsedAt(long sample) {
    return elapsed + (sample - start) * bpm / 60 / sampleRate;
  }

  @Override
  public long sampleAtElapsed(double count) {
    return start
        + (long) Math.min(0x1p61, Math.ceil((count - elapsed) * 60 * sampleRate / bpm - HALF));
  }

  @Override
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

  @Override
  public long nextLine(Period period, long sample) {
    return Math.max(sample, sampleAt(beatOfLine(period, lineFrom(period, sample))));
  }

  @Override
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

  @Override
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
