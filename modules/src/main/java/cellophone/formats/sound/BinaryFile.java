package cellophone.formats.sound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Random access to the headers and chunks of a file, or of a range of it. */
final class BinaryFile implements Closeable {
  @FunctionalInterface
  private interface Reader {
    int read(ByteBuffer into, long position) throws IOException;
  }

  private record Handle(Reader reader, Closeable closer) {}

  @FunctionalInterface
  private interface Source {
    Handle open() throws IOException;
  }

  private final Source source;
  private final Handle handle;
  private final long offset;
  private final long size;

  private BinaryFile(Source source, Handle handle, long offset, long size) {
    this.source = source;
    this.handle = handle;
    this.offset = offset;
    this.size = size;
  }

  static BinaryFile open(Path file) throws IOException {
    Source source =
        () -> {
          FileChannel channel = FileChannel.open(file);
          return new Handle(channel::read, channel);
        };
    long size = Files.size(file);
    return new BinaryFile(source, source.open(), 0, size);
  }

  static BinaryFile of(SoundConverter.Wav wav) {
    Handle shared = new Handle(wav::read, () -> {});
    return new BinaryFile(() -> shared, shared, 0, wav.size());
  }

  /** Opens the same bytes again, for a decoder to own. This one may be closed already. */
  BinaryFile reopen() throws IOException {
    return new BinaryFile(source, source.open(), offset, size);
  }

  /** A view of a range, whose positions count from {@code from}. It is closed with this file. */
  BinaryFile slice(long from, long to) {
    return new BinaryFile(source, handle, offset + from, Math.max(0, to - from));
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
    bytes.limit(available(position, bytes.limit()));
    while (bytes.hasRemaining()
        && handle.reader.read(bytes, offset + position + bytes.position()) > 0) {
      // A single read may return fewer bytes than there are.
    }
    return bytes.flip().limit();
  }

  /** Reads bytes as Latin-1 text, which is shorter than {@code length} at the end of the file. */
  String text(long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(available(position, length));
    return new String(bytes.array(), 0, fill(bytes, position), ISO_8859_1);
  }

  private int available(long position, int length) {
    return position < 0 ? 0 : (int) Math.max(0, Math.min(length, size - position));
  }

  /** Reads on from a position. Closing the stream leaves the file open. */
  InputStream stream(long from) {
    return new BufferedInputStream(
        new InputStream() {
          private long position = from;

          @Override
          public int read() throws IOException {
            return position < size ? BinaryFile.this.read(position++, 1).get() & 0xFF : -1;
          }

          @Override
          public int read(byte[] into, int at, int length) throws IOException {
            int count = fill(ByteBuffer.wrap(into, at, length).slice(), position);
            position += count;
            return count == 0 && length > 0 ? -1 : count;
          }
        },
        1 << 16);
  }

  @Override
  public void close() throws IOException {
    handle.closer.close();
  }
}
