package cellophone.api;

/** The span of time that one call of a {@link Processor} covers. */
public interface Tick {
  /** Samples since the piece began. */
  long time();

  /**
   * The index in the audio frames that corresponds to {@link #time}. It is 0 for a module without
   * an audio port.
   */
  int offset();

  /**
   * The number of samples to write. It may be 0, and is always 0 for a module without an audio
   * port.
   */
  int length();
}
