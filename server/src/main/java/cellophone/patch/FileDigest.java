package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * A file that a module names, with a digest of its contents at the time the patch was read.
 *
 * @param digest of the length and the first 4 MB, so a copy of the file has the same digest
 * @param modified for a longer file its time of modification, which shows an edit that the digest
 *     misses; else 0
 */
public record FileDigest(Path file, long digest, long modified) {
  private static final int DIGESTED_BYTES = 4 << 20;

  /** A word without an extension is not taken for a file, even if one has that name. */
  static final Pattern FILE_NAME = Pattern.compile(".*\\.\\p{Alpha}\\w*\\s*");

  /**
   * The files named in a value. Any text that names an existing file counts, so module types need
   * not declare their files.
   */
  static Stream<FileDigest> findIn(Literal literal) {
    if (literal instanceof Literal.Fields fields) {
      return fields.values().values().stream().flatMap(field -> findIn(field.value()));
    } else if (literal instanceof Literal.Items items) {
      return items.values().stream().flatMap(FileDigest::findIn);
    }
    try {
      return FILE_NAME.matcher(((Literal.Text) literal).value()).matches()
          ? Stream.of(of(literal.file()))
          : Stream.empty();
    } catch (BadValue | IOException notAFile) {
      return Stream.empty();
    }
  }

  private static FileDigest of(Path file) throws IOException {
    long modified =
        Files.size(file) > DIGESTED_BYTES
            ? Files.getLastModifiedTime(file).to(TimeUnit.MICROSECONDS)
            : 0;
    return new FileDigest(file, digest(file, DIGESTED_BYTES), modified);
  }

  /** Digests the file's length and up to that many bytes from its start. */
  public static long digest(Path file, int bytes) throws IOException {
    CRC32C sum = new CRC32C();
    byte[] chunk = new byte[1 << 14];
    try (InputStream in = Files.newInputStream(file)) {
      for (int done = 0; done < bytes; done += chunk.length) {
        sum.update(chunk, 0, in.readNBytes(chunk, 0, chunk.length));
      }
    }
    return Files.size(file) << 32 ^ sum.getValue();
  }
}
