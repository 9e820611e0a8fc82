package cellophone.formats;

import cellophone.api.Setup;
import cellophone.api.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;

/**
 * Refuses a file before it is parsed if the heap has no room for it, because filling the heap bit
 * by bit stalls the sound for many seconds. The estimates are low, so that no file which fits is
 * refused; {@link LoadedFile} catches the rest.
 */
public final class ReadBudget {
  /** Bytes that the collector and the other threads need free. */
  private static final long RESERVE = 12 << 20;

  private static final long NEGLIGIBLE = 1 << 20;

  private ReadBudget() {}

  /** Throws, with a message for the user, unless the heap has room for that many more bytes. */
  public static void require(long bytes) throws IOException {
    long heap = Runtime.getRuntime().maxMemory();
    if (bytes > NEGLIGIBLE
        && bytes > room()
        && (bytes > heap - RESERVE || bytes > roomAfterCollection())) {
      throw new IOException(
          "reading it needs %d MB of memory, more than is free of the %d MB. Make it smaller, or set CELLOPHONE_OPTS=-Xmx%dg"
              .formatted(bytes >> 20, heap >> 20, ((heap + 2 * bytes) >> 30) + 1));
    }
  }

  private static long room() {
    Runtime runtime = Runtime.getRuntime();
    return runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory() - RESERVE;
  }

  /** Garbage counts as used until it has been collected. */
  private static long roomAfterCollection() {
    System.gc();
    return room();
  }

  /** Reads a whole file, which for a moment is in memory twice. */
  public static byte[] bytes(Path file, int maxBytes) throws IOException {
    long size = Files.size(file);
    require(size <= maxBytes ? 2 * size : 0);
    return TextFiles.bytes(file, maxBytes);
  }

  /** Expands a gzip file. Its own figure for its size is only its last part's, and may be wrong. */
  public static byte[] expand(byte[] gzip, int maxBytes) throws IOException {
    long size = 0;
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(gzip), 1 << 16)) {
      byte[] chunk = new byte[1 << 16];
      for (int count = 0; count >= 0 && size <= maxBytes; count = in.read(chunk)) {
        size += count;
      }
    }
    if (size > maxBytes) {
      throw new IOException("the file is larger than the limit of " + (maxBytes >> 20) + " MB");
    }
    require(2 * size);
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(gzip), 1 << 16)) {
      return TextFiles.bytes(in, maxBytes);
    }
  }

  /** Requires room for one number from each line that has a digit, whatever the delimiter. */
  public static void requireRows(String text) throws IOException {
    long rows = 0;
    boolean counted = false;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\n') {
        counted = false;
      } else if (!counted && c >= '0' && c <= '9') {
        counted = true;
        rows++;
      }
    }
    require(tableBytes(rows, 1));
  }

  /** Requires room for an array of doubles for each line of the text. */
  public static void requireTable(String text, char delimiter) throws IOException {
    long bytes = 0;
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
