package cellophone.stream;

import static java.nio.charset.StandardCharsets.US_ASCII;

import cellophone.api.Audio;
import cellophone.support.OutputFiles;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Writes a WAV file, or RF64 beyond 4 GB. {@link #flush} keeps the header valid as the file grows.
 */
public final class WavWriter implements Closeable {
  /** The most bytes of sound that a plain WAV file is given. */
  public static final long LARGEST = 0xFFFF_0000L;

  private static final int PCM = 1;
  private static final int FLOAT = 3;
  private static final int EXTENSIBLE = 0xFFFE;
  private static final byte[] FORMAT_GUID_TAIL =
      HexFormat.of().parseHex("00001000800000aa00389b71");

  private final Path file;
  private final FileChannel channel;
  private final int rate;
  private final int channels;
  private final Pcm format;
  private final boolean rf64;
  private final byte[] buffer;
  private int buffered;
  private long bytes;

  /** The number of sample frames that is expected decides between WAV and RF64. */
  public WavWriter(Path file, int rate, int channels, Pcm format, long expectedFrames)
      throws IOException {
    this.file = file;
    this.rate = rate;
    this.channels = channels;
    this.format = format;
    rf64 = expectedFrames * frameBytes() > LARGEST;
    buffer = new byte[8192 * frameBytes()];
    channel = OutputFiles.channel(file);
    // The header is written with the first samples, so that a full disk fails the writing and not
    // the start.
    ByteBuffer header = header();
    buffered = header.remaining();
    bytes = -buffered;
    header.get(buffer, 0, buffered);
  }

  public int frameBytes() {
    return channels * format.bytes();
  }

  /** Writes the part of the block that lies between two samples of the piece. */
  public void write(Audio block, long from, long to) throws IOException {
    long first = Math.max(from, block.time());
    int length = (int) Math.max(0, Math.min(to, block.time() + block.length()) - first);
    if (buffered + length * frameBytes() > buffer.length) {
      drain();
    }
    if (length > 0) {
      buffered = format.pack(block, (int) (first - block.time()), length, buffer, buffered);
    }
  }

  /** Writes what is buffered and updates the header, so that the file opens even after a kill. */
  public void flush() throws IOException {
    drain();
    ByteBuffer header = header();
    try {
      while (header.hasRemaining()) {
        channel.write(header, header.position());
      }
    } catch (IOException e) {
      throw OutputFiles.failure(file, e);
    }
  }

  /** Keeps the samples if memory runs out, so that the call can be repeated. */
  private void drain() throws IOException {
    try {
      writeFully(ByteBuffer.wrap(buffer, 0, buffered));
    } catch (IOException e) {
      buffered = 0;
      throw e;
    }
    bytes += buffered;
    buffered = 0;
  }

  private void writeFully(ByteBuffer data) throws IOException {
    try {
      while (data.hasRemaining()) {
        channel.write(data);
      }
    } catch (IOException e) {
      throw OutputFiles.failure(file, e);
    }
  }

  /** Up to two channels get the plain format chunk, which every program reads. */
  private ByteBuffer header() {
    int tag = format == Pcm.FLOAT_32 ? FLOAT : PCM;
    boolean extensible = channels > 2;
    long frames = bytes / frameBytes();
    ByteBuffer header = ByteBuffer.allocate(128).order(ByteOrder.LITTLE_ENDIAN);
    header.put(id(rf64 ? "RF64" : "RIFF")).putInt(-1).put(id("WAVE"));
    if (rf64) {
      header.put(id("ds64")).putInt(28).putLong(0).putLong(bytes).putLong(frames).putInt(0);
    }
    header.put(id("fmt ")).putInt(extensible ? 40 : tag == FLOAT ? 18 : 16);
    header.putShort((short) (extensible ? EXTENSIBLE : tag)).putShort((short) channels);
    header.putInt(rate).putInt(rate * frameBytes());
    header.putShort((short) frameBytes()).putShort((short) (8 * format.bytes()));
    if (extensible) {
      header.putShort((short) 22).putShort((short) (8 * format.bytes())).putInt(0);
      header.putInt(tag).put(FORMAT_GUID_TAIL);
    } else if (tag == FLOAT) {
      header.putShort((short) 0);
    }
    if (tag == FLOAT) {
      header.put(id("fact")).putInt(4).putInt(rf64 ? -1 : (int) frames);
    }
    header.put(id("data")).putInt(rf64 ? -1 : (int) bytes);
    long riff = header.position() - 8 + bytes + bytes % 2;
    return (rf64 ? header.putLong(20, riff) : header.putInt(4, (int) riff)).flip();
  }

  private static byte[] id(String name) {
    return name.getBytes(US_ASCII);
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      flush();
      writeFully(ByteBuffer.allocate((int) (bytes % 2)));
    }
  }
}
