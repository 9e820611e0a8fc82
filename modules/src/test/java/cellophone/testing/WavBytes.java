package cellophone.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.function.IntBinaryOperator;

/** Builds WAV files and tags as Latin-1 text, so that a test can cut and join them. */
public final class WavBytes {
  private WavBytes() {}

  /** Little-endian numbers of 32 bits. */
  public static String ints(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asIntBuffer().put(values);
    return new String(bytes.array(), ISO_8859_1);
  }

  public static String hex(String digits) {
    return new String(HexFormat.of().parseHex(digits.replace(" ", "")), ISO_8859_1);
  }

  public static String chunk(String id, String contents) {
    return id + ints(contents.length()) + contents;
  }

  /** The format of 16-bit samples at 48 kHz. */
  public static String format(int channels, int mask) {
    return chunk(
        "fmt ",
        ints(
                channels << 16 | 0xFFFE,
                48_000,
                96_000 * channels,
                16 << 16 | 2 * channels,
                16 << 16 | 22,
                mask)
            + hex("0100000000001000800000aa00389b71"));
  }

  /** The function takes a frame and a channel, and gives a 16-bit sample. */
  public static String data(int frames, int channels, IntBinaryOperator sample) {
    ByteBuffer bytes = ByteBuffer.allocate(2 * frames * channels).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < frames * channels; i++) {
      bytes.putShort((short) sample.applyAsInt(i / channels, i % channels));
    }
    return chunk("data", new String(bytes.array(), ISO_8859_1));
  }

  /** A sampler chunk with one loop, which includes its last frame. Type 0 is forward. */
  public static String loop(int type, int first, int last) {
    return chunk("smpl", ints(0, 0, 0, 60, 0, 0, 0, 1, 0, 0, type, first, last, 0, 0));
  }

  public static String wav(String... chunks) {
    return chunk("RIFF", "WAVE" + String.join("", chunks));
  }

  /** An ID3v2.3 tag of less than 16 kB with one frame. */
  public static String id3(String id, String contents) {
    String frame = id + ints(Integer.reverseBytes(contents.length())) + "\0\0" + contents;
    return "ID3\3\0\0\0\0" + (char) (frame.length() >> 7) + (char) (frame.length() & 127) + frame;
  }
}
