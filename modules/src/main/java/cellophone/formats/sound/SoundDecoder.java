package cellophone.formats.sound;

import java.io.Closeable;
import java.io.IOException;

/** Decodes a sound file from its start, a chunk at a time. Not thread-safe. */
public interface SoundDecoder extends Closeable {
  /** Decodes the next chunk and returns its number of frames, which may be 0; -1 at the end. */
  int decode() throws IOException;

  /**
   * Before the first {@link #decode}, moves as near to a frame as the format allows without
   * decoding, but not past it. Returns the frame that it has moved to.
   */
  default long seek(long frame) {
    return 0;
  }

  /**
   * The chunk that {@link #decode} last produced, as {@code [channel][frame]}. The arrays are
   * reused.
   */
  float[][] samples();
}
