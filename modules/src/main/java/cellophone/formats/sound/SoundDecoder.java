package cellophone.formats.sound;

import java.io.Closeable;
import java.io.IOException;

/** Reads a sound from its start. */
public interface SoundDecoder extends Closeable {
  /** Decodes some more, and returns how many frames that gave; -1 at the end. */
  int decode() throws IOException;

  /** What the last {@link #decode} gave, by channel, from the start of each array. */
  float[][] samples();
}
