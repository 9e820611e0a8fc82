package cellophone.formats;

import cellophone.api.Setup;
import cellophone.api.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Refuses a file before it is parsed if it cannot fit the heap. The estimates are low, so that no
 * file which fits is refused; {@link LoadedFile} catches the rest.
 */
public final class ReadBudget {
  /** Bytes that the server itself takes. */
  private static final long RESERVE = 16 << 20;

  private ReadBudget() {}

  /** Throws, with a message for the user, unless the heap can hold that many bytes. */
  public static void require(long bytes) throws IOException {
    long room = Math.max(0, Runtime.getRuntime().maxMemory() - RESERVE);
    if (bytes > room) {
      throw new IOException(
          "reading it needs %d MB of memory and there are %d MB. Make it smaller, or set CELLOPHONE_OPTS=-Xmx%dg"
              .formatted(bytes >> 20, room >> 20, (bytes >> 29) + 1));
    }
  }

  /** Reads a whole file, which for a moment is in memory twice. */
  public static byte[] bytes(Path file, int maxBytes) throws IOException {
    long size = Files.size(file);
    require(size <= maxBytes ? 2 * size : 0);
    return TextFiles.bytes(file, maxBytes);
  }

  /** Requires room for the text and for an array of doubles for each of its lines. */
  public static void requireTable(String text, char delimiter) throws IOException {
    long bytes = text.length();
    for (int i = 1; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\n' || c == delimiter) {
        boolean emptyCell = text.charAt(i - 1) == '\n' || text.charAt(i - 1) == delimiter;
        bytes += emptyCell ? 0 : c == '\n' ? tableBytes(1, 1) : Double.BYTES;
      }
    }
    require(bytes);
  }

  /** The heap that a list of arrays of doubles takes. */
  public static long tableBytes(long rows, int width) {
    return rows * (20 + (long) Double.BYTES * width);
  }

  /** Counts what a module keeps of a file toward the patch's memory. */
  public static void declareKept(Setup setup, long bytes) {
    // Scratch memory is counted once for each voice, but the voices share a file.
    if (!setup.inVoice()) {
      setup.scratch(bytes, Object::new);
    }
  }
}
