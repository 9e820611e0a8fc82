package cellophone.formats.sound;

import java.io.Closeable;
import java.io.IOException;

/** Decodes a sound file a chunk at a time. Not thread-safe. */
public interface SoundDecoder extends Closeable {
  /** Decodes the next chunk and returns its number of frames, which may be 0; -1 at the end. */
  int decode() throws IOException;

  /**
   * Moves forward or back, as near to a frame as the format allows without decoding, but not past
   * it. From that frame on, the samples are the same as if all before had been decoded. Returns the
   * frame that it has moved to.
   */
  long seek(long frame) throws IOException;

  /**
   * The chunk that {@link #decode} last produced, as {@code [channel][frame]}. The arrays are
   * reused.
   */
  float[][] samples();
}
