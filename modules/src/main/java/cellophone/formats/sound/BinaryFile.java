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

/** Small reads from anywhere in a file. */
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

  /** Big-endian, until it is told otherwise. */
  ByteBuffer read(long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    if (fill(bytes, position) < length) {
      throw new EOFException();
    }
    return bytes;
  }

  /**
   * Fills the buffer as far as the file goes, readies it for reading, and returns how far that was.
   */
  int fill(ByteBuffer bytes, long position) throws IOException {
    while (bytes.hasRemaining() && channel.read(bytes, position + bytes.position()) > 0) {
      // Each round reads more.
    }
    return bytes.flip().limit();
  }

  /** Shorter at the end of the file. */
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
