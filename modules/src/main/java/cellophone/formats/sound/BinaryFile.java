package cellophone.formats.sound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Random access to the headers and chunks of a file. */
final class BinaryFile implements Closeable {
  private final FileChannel channel;
  private final long size;

  BinaryFile(Path file) throws IOException {
    channel = FileChannel.open(file);
    size = channel.size();
  }

  long size() {
    return size;
  }

  /**
   * Returns exactly {@code length} bytes in a big-endian buffer, or throws {@link EOFException}.
   */
  ByteBuffer read(long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    if (fill(bytes, position) < length) {
      throw new EOFException();
    }
    return bytes;
  }

  /** Reads until the buffer is full or the file ends, flips the buffer, and returns the count. */
  int fill(ByteBuffer bytes, long position) throws IOException {
    while (bytes.hasRemaining() && channel.read(bytes, position + bytes.position()) > 0) {
      // A single read may return fewer bytes than there are.
    }
    return bytes.flip().limit();
  }

  /** Reads bytes as Latin-1 text, which is shorter than {@code length} at the end of the file. */
  String text(long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    return new String(bytes.array(), 0, fill(bytes, position), ISO_8859_1);
  }

  static InputStream stream(Path file, long from) throws IOException {
    return new BufferedInputStream(
        Channels.newInputStream(FileChannel.open(file).position(from)), 1 << 16);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
