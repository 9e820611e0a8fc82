package cellophone.api;

import cellophone.api.internal.TempoStretch;

/**
 * The beat while it moves at one speed. Beats and bars count from 0. Every answer about another
 * time assumes that the speed holds.
 *
 * <p>A grid has a line at each multiple of a {@link Period}, which falls on the nearest sample.
 *
 * <p>A module does not implement this, so a later release may add methods.
 */
public interface Tempo {
  /** The swing that leaves sixteenths even. */
  double STRAIGHT = 0.5;

  /** That of a patch which says nothing of its tempo or its sample rate. */
  Tempo DEFAULT = steady(48_000, 120, 4, STRAIGHT);

  /** A tempo that has held since beat 0 fell on sample 0. */
  static Tempo steady(int sampleRate, double bpm, int beatsPerBar, double swing) {
    return TempoStretch.steady(sampleRate, bpm, beatsPerBar, swing);
  }

  /** In hertz. */
  int sampleRate();

  /** Beats a minute, also while stopped. */
  double bpm();

  /** Beats a sample: 0 while stopped, and off the bpm while catching up with another clock. */
  double speed();

  /** The share of each eighth note that its first sixteenth takes. */
  double swing();

  /** A count that changes whenever the position jumps. */
  long jumps();

  /** Of the present bar. */
  int beatsPerBar();

  /** Whether the beat moves. */
  boolean isPlaying();

  /** The position at that sample, in beats. */
  double beatAt(long sample);

  /** The same in bars. */
  double barAt(long sample);

  /** A position in beats, as bars. */
  double barOfBeat(double position);

  /** A position in bars, as beats. */
  double beatOfBar(double bar);

  /** The sample nearest to that position; {@link Clock#NEVER} while stopped. */
  long sampleAt(double position);

  /** A count of beats that neither stops nor jumps, by which durations are measured. */
  double elapsedAt(long sample);

  /** The sample nearest to that count of {@link #elapsedAt}. */
  long sampleAtElapsed(double count);

  /** The period's length in beats. */
  double beatsIn(Period period);

  /** The sample of the first line at or after that one; {@link Clock#NEVER} while stopped. */
  long nextLine(Period period, long sample);

  /** The number of the first line at or after that sample. Line 0 is at beat 0. */
  long lineFrom(Period period, long sample);

  /** The position of a line, with its swing. */
  double beatOfLine(Period period, long line);
}
