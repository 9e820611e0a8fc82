package cellophone.formats.sound;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import javazoom.jl.decoder.Bitstream;
import javazoom.jl.decoder.Header;
import javazoom.jl.decoder.JavaLayerException;
import javazoom.jl.decoder.Obuffer;

/** Decodes the frames of one MP3 stream with JLayer. */
final class Mp3Decoder implements SoundDecoder {
  private static final float FULL_SCALE = 32_700;

  /** The most bytes of a frame's sound that may lie in the frames before it. */
  private static final int RESERVOIR_BYTES = 511;

  /** The most bytes of a frame that are not sound: its header, checksum and side information. */
  private static final int OVERHEAD_BYTES = 38;

  /**
   * The frames of a file without the tags and stray bytes between them. JLayer drops a frame unless
   * another follows it directly.
   */
  private static final class FrameInputStream extends InputStream {
    private final BinaryFile file;
    private final Mp3Frames.Header format;
    private long next;
    private ByteBuffer frame = ByteBuffer.allocate(0);

    FrameInputStream(BinaryFile file, Mp3Frames.Header format) {
      this.file = file;
      this.format = format;
    }

    void moveTo(long offset) {
      next = offset;
      frame = ByteBuffer.allocate(0);
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int maxLength) throws IOException {
      if (!frame.hasRemaining()) {
        long at = Mp3Frames.next(file, next, format);
        int bytes = Mp3Frames.Header.at(file, at).bytes();
        if (bytes == 0 || at + bytes > file.size()) {
          return -1;
        }
        frame = file.read(at, bytes);
        next = at + bytes;
      }
      int length = Math.min(maxLength, frame.remaining());
      frame.get(into, offset, length);
      return length;
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }

  private final FrameInputStream in;
  private final SeekIndex index;
  private Bitstream stream;
  private javazoom.jl.decoder.Decoder decoder;
  private final float[][] samples;
  private final int[] filled = new int[2];

  Mp3Decoder(BinaryFile file, Mp3Frames.Header format, SeekIndex index) throws IOException {
    this.index = index;
    in = new FrameInputStream(file.reopen(), format);
    stream = new Bitstream(in);
    samples = new float[format.channels()][format.samples()];
    decoder = newDecoder();
  }

  private javazoom.jl.decoder.Decoder newDecoder() {
    javazoom.jl.decoder.Decoder fresh = new javazoom.jl.decoder.Decoder();
    fresh.setOutputBuffer(
        new Obuffer() {
          @Override
          public void appendSamples(int channel, float[] decoded) {
            for (float sample : decoded) {
              samples[channel][filled[channel]++] = sample / FULL_SCALE;
            }
          }

          @Override
          public void append(int channel, short value) {}

          @Override
          public void write_buffer(int unused) {}

          @Override
          public void close() {}

          @Override
          public void clear_buffer() {}

          @Override
          public void set_stop_flag() {}
        });
    return fresh;
  }

  /** The filters need the two frames before, and those need the bytes that they have borrowed. */
  @Override
  public long seek(long frame) {
    int frameLength = samples[0].length;
    int needed = index.placeBefore(frame - 2L * frameLength);
    int place = needed;
    for (; place > 0; place--) {
      long frames = (index.frame(needed) - index.frame(place)) / frameLength;
      long bytes = index.offset(needed) - index.offset(place);
      if (bytes - frames * OVERHEAD_BYTES >= RESERVOIR_BYTES || frames >= RESERVOIR_BYTES) {
        break;
      }
    }
    in.moveTo(index.offset(place));
    stream = new Bitstream(in);
    decoder = newDecoder();
    return index.frame(place);
  }

  @Override
  public int decode() throws IOException {
    Arrays.fill(filled, 0);
    for (float[] channel : samples) {
      Arrays.fill(channel, 0);
    }
    try {
      Header header = stream.readFrame();
      if (header == null) {
        return -1;
      }
      decoder.decodeFrame(header, stream);
    } catch (JavaLayerException | IndexOutOfBoundsException damagedFrame) {
      // Frames have no checksum, so the scan cannot find this damage. The frame plays as silence.
    }
    stream.closeFrame();
    return samples[0].length;
  }

  @Override
  public float[][] samples() {
    return samples;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
