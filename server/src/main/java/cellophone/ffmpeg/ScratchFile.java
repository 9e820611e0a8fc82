package cellophone.ffmpeg;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A temporary file that is read through its descriptor and loses its name at once, so that not even
 * a killed process leaves it behind. Its space is freed when it is closed or collected. It is not a
 * channel, since an interrupt of one reader would close that for all.
 */
final class ScratchFile implements Closeable {
  private static final String PREFIX = "cellophone-ffmpeg-";

  final Path path;
  private final RandomAccessFile file;
  private final byte[] buffer = new byte[1 << 15];

  ScratchFile(Path folder) throws IOException {
    path = Files.createTempFile(folder, PREFIX, ".tmp");
    file = new RandomAccessFile(path.toFile(), "r");
  }

  /** Removes the name, once the writer has opened the file. */
  void unlink() throws IOException {
    if (!path.toFile().delete() && Files.exists(path)) {
      // Windows deletes no open file. So those that it does delete are of processes that have
      // ended.
      try (DirectoryStream<Path> others =
          Files.newDirectoryStream(path.getParent(), PREFIX + "*")) {
        others.forEach(other -> other.toFile().delete());
      }
    }
  }

  synchronized long size() throws IOException {
    return file.length();
  }

  synchronized int read(ByteBuffer into, long position) throws IOException {
    file.seek(position);
    int count = file.read(buffer, 0, Math.min(buffer.length, into.remaining()));
    into.put(buffer, 0, Math.max(0, count));
    return count;
  }

  @Override
  public void close() throws IOException {
    file.close();
    Files.deleteIfExists(path);
  }
}
