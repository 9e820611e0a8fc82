package cellophone.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntToDoubleFunction;

/** Writes WAV files of floats, so that a test's sound has no noise of rounding. */
public final class SoundFiles {
  private SoundFiles() {}

  /** One function for each channel gives its samples by their frame. */
  public static Path write(Path file, int rate, int frames, IntToDoubleFunction... channels)
      throws IOException {
    int count = channels.length;
    String format =
        WavBytes.chunk(
            "fmt ", WavBytes.ints(count << 16 | 3, rate, 4 * count * rate, 32 << 16 | 4 * count));
    byte[] header =
        ("RIFF"
                + WavBytes.ints(36 + 4 * count * frames)
                + "WAVE"
                + format
                + "data"
                + WavBytes.ints(4 * count * frames))
            .getBytes(ISO_8859_1);
    ByteBuffer bytes =
        ByteBuffer.allocate(header.length + 4 * count * frames)
            .order(ByteOrder.LITTLE_ENDIAN)
            .put(header);
    for (int i = 0; i < count * frames; i++) {
      bytes.putFloat((float) channels[i % count].applyAsDouble(i / count));
    }
    Files.createDirectories(file.getParent());
    return Files.write(file, bytes.array());
  }

  /** One channel at 48 kHz, with an amplitude of a half. */
  public static Path tone(Path file, double hertz, double seconds) throws IOException {
    return write(file, Sound.RATE, (int) Math.round(seconds * Sound.RATE), sine(hertz, Sound.RATE));
  }

  public static IntToDoubleFunction sine(double hertz, int rate) {
    return i -> 0.5 * Math.sin(2 * Math.PI * hertz * i / rate);
  }

  /** Noise that can be worked out for any frame, so that no frame can pass for another. */
  public static double noise(long frame) {
    return (int) ((frame * frame * 0x9E37_79B9_7F4A_7C15L + frame * 0x1234_5678_9ABCL) >> 48)
        / 65_536.0;
  }

  /**
   * Makes a file too long to be kept in memory, without writing it all: 16-bit silence at 48 kHz,
   * but for the frames from {@code from} up to {@code to}.
   */
  public static Path sparse(Path file, int frames, int from, int to, IntToDoubleFunction sound)
      throws IOException {
    byte[] header =
        ("RIFF"
                + WavBytes.ints(60 + 2 * frames)
                + "WAVE"
                + WavBytes.format(1, 0)
                + "data"
                + WavBytes.ints(2 * frames))
            .getBytes(ISO_8859_1);
    String data =
        WavBytes.data(
            to - from, 1, (i, c) -> (int) Math.round(32_768 * sound.applyAsDouble(from + i)));
    Files.createDirectories(file.getParent());
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.write(header);
      out.setLength(header.length + 2L * frames);
      out.seek(header.length + 2L * from);
      out.write(data.substring(8).getBytes(ISO_8859_1));
    }
    return file;
  }
}
