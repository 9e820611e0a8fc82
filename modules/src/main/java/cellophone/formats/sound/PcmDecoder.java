package cellophone.formats.sound;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Decodes integer and float PCM, and G.711 µ-law and A-law. */
final class PcmDecoder implements SoundDecoder {
  enum Coding {
    SIGNED,
    UNSIGNED,
    FLOAT,
    MU_LAW,
    A_LAW
  }

  /**
   * How the interleaved samples are stored.
   *
   * @param start the offset of the first sample in the file
   * @param bytes the size of one sample
   */
  record Layout(long start, int channels, Coding coding, int bytes, ByteOrder order) {}

  /** A program that writes to a pipe declares at least this size. */
  static final long UNKNOWN_SIZE = 0x7F00_0000L;

  private static final int CHUNK_FRAMES = 4096;

  private final BinaryFile file;
  private final Layout layout;
  private final ByteBuffer buffer;
  private final float[][] samples;
  private long position;

  private PcmDecoder(BinaryFile source, Layout layout) throws IOException {
    this.layout = layout;
    file = source.reopen();
    buffer =
        ByteBuffer.allocateDirect(CHUNK_FRAMES * layout.channels * layout.bytes)
            .order(layout.order);
    samples = new float[layout.channels][CHUNK_FRAMES];
    position = layout.start;
  }

  /**
   * Describes the sample data. {@code size} is what the header declares; a recorder that was killed
   * leaves it 0 or huge, and then the data runs to the end of the file.
   */
  static SoundFile describe(BinaryFile file, double rate, Layout layout, long size)
      throws IOException {
    SoundFile.checkFormat(rate, layout.channels);
    boolean supported =
        switch (layout.coding) {
          case SIGNED, UNSIGNED -> layout.bytes >= 1 && layout.bytes <= 4;
          case FLOAT -> layout.bytes == 4 || layout.bytes == 8;
          case MU_LAW, A_LAW -> layout.bytes == 1;
        };
    if (!supported) {
      throw new NoDecoderException("PCM with samples of " + 8 * layout.bytes + " bits");
    }
    long available = file.size() - layout.start;
    boolean sizeUnknown =
        size <= 0 || (size > available && size >= UNKNOWN_SIZE && size <= 0xFFFF_FFFFL);
    long frames =
        (sizeUnknown || size > available ? Tags.soundEnd(file) - layout.start : size)
            / ((long) layout.channels * layout.bytes);
    return SoundFile.of(
        (int) Math.round(rate),
        layout.channels,
        frames,
        !sizeUnknown && size > available,
        () -> new PcmDecoder(file, layout));
  }

  @Override
  public long seek(long frame) {
    position = layout.start + frame * layout.channels * layout.bytes;
    return frame;
  }

  @Override
  public int decode() throws IOException {
    int stride = layout.channels * layout.bytes;
    int frames = file.fill(buffer.clear(), position) / stride;
    position += (long) frames * stride;
    for (int c = 0; c < samples.length; c++) {
      float[] channel = samples[c];
      for (int i = 0, at = c * layout.bytes; i < frames; i++, at += stride) {
        channel[i] = sample(at);
      }
    }
    return frames == 0 ? -1 : frames;
  }

  private float sample(int at) {
    if (layout.coding == Coding.FLOAT) {
      float sample = layout.bytes == 4 ? buffer.getFloat(at) : (float) buffer.getDouble(at);
      return Math.abs(sample) < 1e6f ? sample : 0;
    } else if (layout.coding == Coding.SIGNED && layout.bytes == 2) {
      return buffer.getShort(at) * 0x1p-15f;
    }
    int word = 0;
    for (int b = 0; b < layout.bytes; b++) {
      word |=
          (buffer.get(at + (layout.order == ByteOrder.BIG_ENDIAN ? b : layout.bytes - 1 - b))
                  & 0xFF)
              << (24 - 8 * b);
    }
    return switch (layout.coding) {
      case MU_LAW -> muLaw(~word >>> 24);
      case A_LAW -> aLaw((word >>> 24) ^ 0x55);
      default -> (layout.coding == Coding.UNSIGNED ? word ^ Integer.MIN_VALUE : word) * 0x1p-31f;
    };
  }

  private static float muLaw(int code) {
    int size = ((8 * (code & 15) + 132) << (code >> 4 & 7)) - 132;
    return (code >= 128 ? -size : size) * 0x1p-15f;
  }

  private static float aLaw(int code) {
    int segment = code >> 4 & 7;
    int size = segment == 0 ? 16 * (code & 15) + 8 : (16 * (code & 15) + 264) << (segment - 1);
    return (code >= 128 ? size : -size) * 0x1p-15f;
  }

  @Override
  public float[][] samples() {
    return samples;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
