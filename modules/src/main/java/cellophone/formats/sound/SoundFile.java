package cellophone.formats.sound;

import cellophone.api.Limits;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;

/**
 * A sound file that has been scanned and found playable. The format is detected from its contents,
 * not its name.
 *
 * @param warning for the user, such as that the file is cut off; empty if there is none
 */
public record SoundFile(int rate, int channels, long frames, String warning, Opener opener) {
  /** Opens a new decoder at the start of the sound. */
  @FunctionalInterface
  public interface Opener {
    SoundDecoder open() throws IOException;
  }

  public static final String FORMATS = "WAV, AIFF, FLAC, Ogg Vorbis or MP3";

  /** Scans the file. A failure has a message for the user. */
  public static SoundFile read(Path file) throws IOException {
    SoundFile sound;
    try (BinaryFile bytes = new BinaryFile(file)) {
      sound = scan(file, bytes);
    } catch (EOFException e) {
      throw new IOException("it is cut off before its sound begins", e);
    } catch (RuntimeException e) {
      throw new IOException("it is damaged", e);
    }
    if (sound.frames <= 0) {
      throw new IOException("it holds no sound");
    }
    return sound;
  }

  private static SoundFile scan(Path file, BinaryFile bytes) throws IOException {
    if (bytes.size() == 0) {
      throw new IOException("it is empty");
    }
    long start = Mp3Decoder.skipTags(bytes, 0);
    String magic = bytes.text(start, 4);
    return switch (magic) {
      case "RIFF", "RIFX", "RF64", "BW64", "riff" -> WavScanner.scan(file, bytes);
      case "FORM" -> AiffScanner.scan(file, bytes);
      case "fLaC" -> FlacDecoder.scan(file, start);
      case "OggS" -> VorbisDecoder.scan(file);
      default -> Mp3Decoder.scan(file, bytes, start);
    };
  }

  static void checkFormat(double rate, int channels) throws IOException {
    if (channels < 1 || channels > Limits.CHANNELS) {
      throw new IOException("it has " + channels + " channels; the limit is 64");
    } else if (!(rate >= 1000 && rate <= 768_000)) {
      throw new IOException("its rate of " + Math.round(rate) + " Hz is not from 1,000 to 768,000");
    }
  }

  static SoundFile of(int rate, int channels, long frames, boolean cutOff, Opener opener) {
    return new SoundFile(
        rate,
        channels,
        frames,
        cutOff ? "is cut off, and plays the " + seconds(frames, rate) + " that it has" : "",
        opener);
  }

  static IOException damaged(long frames, int rate) {
    return new IOException("it is damaged after " + seconds(frames, rate));
  }

  private static String seconds(long frames, int rate) {
    return String.format(Locale.ROOT, "%.2f s", (double) frames / rate);
  }

  /** Decodes the first {@code count} frames, as {@code [channel][frame]}. */
  public float[][] firstFrames(int count) throws IOException {
    float[][] samples = new float[channels][count];
    try (FrameReader cursor = new FrameReader(opener.open())) {
      cursor.read(samples, 0, count);
    }
    return samples;
  }

  /** Reads any number of frames at a time from a decoder, and silence after its end. */
  public static final class FrameReader implements Closeable {
    private final SoundDecoder decoder;
    private int consumed;
    private int count;

    public FrameReader(SoundDecoder decoder) {
      this.decoder = decoder;
    }

    public void read(float[][] into, int offset, int frames) throws IOException {
      for (int end = offset + frames; offset < end; ) {
        if (consumed == count) {
          consumed = 0;
          try {
            count = decoder.decode();
          } catch (RuntimeException e) {
            throw new IOException("it is damaged", e);
          }
        }
        int length = count < 0 ? end - offset : Math.min(end - offset, count - consumed);
        for (int c = 0; c < into.length; c++) {
          if (count < 0) {
            Arrays.fill(into[c], offset, end, 0);
          } else {
            System.arraycopy(decoder.samples()[c], consumed, into[c], offset, length);
          }
        }
        consumed += count < 0 ? 0 : length;
        offset += length;
      }
    }

    @Override
    public void close() throws IOException {
      decoder.close();
    }
  }
}
