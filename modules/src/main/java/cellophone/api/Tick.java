package cellophone.api;

/** The stretch of time that one call of a {@link Processor} covers. */
public interface Tick {
  /** Samples since the piece began. */
  long time();

  /** Where {@link #time} lies in the audio frames. 0 for a module without an audio port. */
  int offset();

  /** How many samples of audio to make. May be 0, and always is without an audio port. */
  int length();
}
