package cellophone.formats.sound;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import javazoom.jl.decoder.Bitstream;
import javazoom.jl.decoder.Header;
import javazoom.jl.decoder.JavaLayerException;
import javazoom.jl.decoder.Obuffer;

/** Decodes MP3 with JLayer, and trims the encoder's delay and padding so that loops have no gap. */
final class Mp3Decoder implements SoundDecoder {
  private static final int[][] KILOBITS = {
    {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0},
    {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0}
  };
  private static final int[] RATES = {44_100, 48_000, 32_000, 0};

  /** The delay of an MP3 decoder's filter bank, in samples. */
  private static final int DECODER_DELAY = 529;

  private static final float FULL_SCALE = 32_700;
  private static final int SEARCH_BYTES = 1 << 16;

  /** The four bytes that start a frame. */
  private record FrameHeader(int bits) {
    boolean isMpeg1() {
      return (bits >> 19 & 3) == 3;
    }

    int rate() {
      return RATES[bits >> 10 & 3] >> (isMpeg1() ? 0 : (bits >> 19 & 3) == 2 ? 1 : 2);
    }

    int channels() {
      return (bits >> 6 & 3) == 3 ? 1 : 2;
    }

    int samples() {
      return isMpeg1() ? 1152 : 576;
    }

    /** The length of the frame; 0 if this is not a valid Layer III header. */
    int bytes() {
      int kilobits = KILOBITS[isMpeg1() ? 1 : 0][bits >> 12 & 15];
      boolean valid =
          bits >>> 21 == 0x7FF
              && (bits >> 17 & 3) == 1
              && (bits >> 19 & 3) != 1
              && rate() > 0
              && kilobits > 0;
      return valid ? samples() * 125 * kilobits / rate() + (bits >> 9 & 1) : 0;
    }

    static FrameHeader at(BinaryFile file, long at) throws IOException {
      return new FrameHeader(at + 4 > file.size() ? 0 : file.read(at, 4).getInt());
    }
  }

  /**
   * The frames of a file without the ID3 tags between them. JLayer drops a frame unless another
   * follows it directly.
   */
  private static final class FrameInputStream extends InputStream {
    private final BinaryFile file;
    private long next;
    private ByteBuffer frame = ByteBuffer.allocate(0);

    FrameInputStream(BinaryFile file, long start) {
      this.file = file;
      next = start;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int maxLength) throws IOException {
      if (!frame.hasRemaining()) {
        int bytes = FrameHeader.at(file, next).bytes();
        if (bytes == 0 || next + bytes > file.size()) {
          return -1;
        }
        frame = file.read(next, bytes);
        next = skipTags(file, next + bytes);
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

  private final InputStream in;
  private final Bitstream stream;
  private final javazoom.jl.decoder.Decoder decoder = new javazoom.jl.decoder.Decoder();
  private final float[][] samples;
  private final int[] filled = new int[2];
  private int toSkip;

  private Mp3Decoder(Path file, long start, FrameHeader frameHeader, int skipped)
      throws IOException {
    in = new FrameInputStream(new BinaryFile(file), start);
    stream = new Bitstream(in);
    samples = new float[frameHeader.channels()][frameHeader.samples()];
    toSkip = skipped;
    decoder.setOutputBuffer(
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
  }

  /** Returns the offset of the first byte after any ID3 tags at {@code at}. */
  static long skipTags(BinaryFile file, long at) throws IOException {
    for (String tag = file.text(at, 3);
        tag.equals("ID3") || tag.equals("TAG");
        tag = file.text(at, 3)) {
      at += tag.equals("TAG") ? 128 : 10 + syncsafe(file.read(at + 6, 4).getInt());
    }
    return at;
  }

  private static int syncsafe(int size) {
    return IntStream.range(0, 4).map(b -> (size >> (8 * b) & 0x7F) << (7 * b)).sum();
  }

  /** Returns the first offset, within {@link #SEARCH_BYTES}, of three consecutive frames; or -1. */
  private static long findFrames(BinaryFile file, long from) throws IOException {
    String window = file.text(from, SEARCH_BYTES);
    for (int at = window.indexOf(0xFF); at >= 0; at = window.indexOf(0xFF, at + 1)) {
      long next = from + at;
      int frames = 0;
      for (FrameHeader first = FrameHeader.at(file, next), frameHeader = first;
          frames < 3 && frameHeader.bytes() > 0 && frameHeader.rate() == first.rate();
          frameHeader = FrameHeader.at(file, next)) {
        next += frameHeader.bytes();
        frames++;
      }
      if (frames == 3 || (frames > 0 && at == 0 && next >= file.size())) {
        return from + at;
      }
    }
    return -1;
  }

  /** Counts and checks the frames by their headers, without decoding them. */
  static SoundFile scan(Path path, BinaryFile file, long from) throws IOException {
    long first = findFrames(file, from);
    if (first < 0) {
      throw new IOException("it is not " + SoundFile.FORMATS);
    }
    FrameHeader frameHeader = FrameHeader.at(file, first);
    // Encoders put a Xing or Info tag in a first frame that holds no sound.
    long info =
        first
            + 4
            + (frameHeader.isMpeg1()
                ? 2 + 15 * frameHeader.channels()
                : 1 + 8 * frameHeader.channels());
    boolean hasXingTag = file.text(info, 4).matches("Xing|Info");
    int fields = hasXingTag ? file.read(info + 4, 4).getInt() : 0;
    long declaredFrames = (fields & 1) == 0 ? 0 : file.read(info + 8, 4).getInt();
    long encoderTag = info + 8 + 4L * Integer.bitCount(fields & 11) + 25L * (fields & 4);
    int delayAndPadding =
        hasXingTag && file.text(encoderTag, 4).matches("LAME|Lav[cf]")
            ? file.read(encoderTag + 20, 4).getInt() & 0xFF_FFFF
            : 0;
    long start =
        hasXingTag || file.text(first + 36, 4).equals("VBRI") ? first + frameHeader.bytes() : first;
    long frames = 0;
    long at = start;
    for (FrameHeader next = FrameHeader.at(file, at);
        next.bytes() > 0 && at + next.bytes() <= file.size();
        next = FrameHeader.at(file, at)) {
      if (next.rate() != frameHeader.rate() || next.channels() != frameHeader.channels()) {
        throw SoundFile.damaged(frames * frameHeader.samples(), frameHeader.rate());
      }
      frames++;
      at = skipTags(file, at + next.bytes());
    }
    boolean cutOff = frames < declaredFrames || FrameHeader.at(file, at).bytes() > 0;
    if (FrameHeader.at(file, at).bytes() == 0 && findFrames(file, at) >= 0) {
      throw SoundFile.damaged(frames * frameHeader.samples(), frameHeader.rate());
    }
    int skipped = delayAndPadding == 0 ? 0 : (delayAndPadding >> 12) + DECODER_DELAY;
    int padding = cutOff ? 0 : Math.max(0, (delayAndPadding & 0xFFF) - DECODER_DELAY);
    return SoundFile.of(
        frameHeader.rate(),
        frameHeader.channels(),
        frames * frameHeader.samples() - skipped - padding,
        cutOff,
        () -> new Mp3Decoder(path, start, frameHeader, skipped));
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
    int skipped = Math.min(toSkip, samples[0].length);
    toSkip -= skipped;
    for (float[] channel : samples) {
      System.arraycopy(channel, skipped, channel, 0, channel.length - skipped);
    }
    return samples[0].length - skipped;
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
