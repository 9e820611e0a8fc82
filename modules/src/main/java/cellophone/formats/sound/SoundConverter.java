package cellophone.formats.sound;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Turns a format that has no decoder here into WAV. That takes a process and a clock, so the server
 * provides it, through {@link java.util.ServiceLoader}. Thread-safe.
 */
public interface SoundConverter {
  /** The bytes of a WAV file, which last as long as this is reachable. Thread-safe. */
  interface Wav {
    long size();

    /** Reads as {@link java.nio.channels.FileChannel#read(ByteBuffer, long)} does. */
    int read(ByteBuffer into, long position) throws IOException;

    /** What the converter found wrong with the original; empty if nothing. */
    String complaint();
  }

  /**
   * Converts the sound that starts {@code offset} bytes into the file. The result is empty if the
   * converter's program is not installed. A failure's message starts with the program's name.
   */
  Optional<Wav> convert(Path file, long offset) throws IOException;
}
