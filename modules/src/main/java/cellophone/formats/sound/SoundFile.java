package cellophone.formats.sound;

import cellophone.api.Limits;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * A sound file that has been scanned and found playable. The format is detected from its contents,
 * not its name.
 *
 * @param warning for the user, such as that the file is cut off; empty if there is none
 * @param speakers the speaker for each channel of a surround file, such as {@code FL}; else empty
 */
public record SoundFile(
    int rate,
    int channels,
    long frames,
    String warning,
    List<String> speakers,
    Optional<Loop> loop,
    Opener opener) {
  /**
   * The loop points that a sampler or an editor has stored in the file.
   *
   * @param end the frame after the loop's last
   * @param forward false if the file asks for a backward or alternating loop
   */
  public record Loop(long start, long end, boolean forward) {}

  /** Opens a new decoder at the start of the sound. */
  @FunctionalInterface
  public interface Opener {
    SoundDecoder open() throws IOException;
  }

  public static final String FORMATS = "WAV, AIFF, FLAC, Ogg Vorbis or MP3";

  static final String ONLY_THE_FIRST =
      "is several files in a row, of which only the first is played";

  /** Scans the file, through ffmpeg if it has to. A failure has a message for the user. */
  public static SoundFile read(Path file) throws IOException {
    SoundFile sound;
    try (BinaryFile bytes = BinaryFile.open(file)) {
      sound = SoundScanner.scan(file, bytes);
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

  static void checkFormat(double rate, int channels) throws IOException {
    if (channels < 1 || channels > Limits.CHANNELS) {
      throw new IOException("it has " + channels + " channels; the limit is 64");
    } else if (!(rate >= 1000 && rate <= 768_000)) {
      throw new IOException("its rate of " + Math.round(rate) + " Hz is not from 1,000 to 768,000");
    }
  }

  /** A sound with no warning, layout or loop. */
  public static SoundFile of(int rate, int channels, long frames, Opener opener) {
    return new SoundFile(rate, channels, frames, "", List.of(), Optional.empty(), opener);
  }

  static SoundFile of(int rate, int channels, long frames, boolean cutOff, Opener opener) {
    SoundFile sound = of(rate, channels, frames, opener);
    return cutOff
        ? sound.withWarning("is cut off, and plays the " + seconds(frames, rate) + " that it has")
        : sound;
  }

  /** Adds words that can follow the file's name. */
  SoundFile withWarning(String words) {
    String all = warning.isEmpty() ? words : warning + "; it also " + words;
    return new SoundFile(rate, channels, frames, all, speakers, loop, opener);
  }

  SoundFile withStrayBytes(long count) {
    return count == 0
        ? this
        : withWarning(
            "has "
                + count
                + (count == 1 ? " stray byte, which is" : " stray bytes, which are")
                + " skipped");
  }

  SoundFile withFrames(long count) {
    return new SoundFile(rate, channels, count, warning, speakers, loop, opener);
  }

  /** Ignores a layout that does not name every channel, and those of mono and stereo. */
  SoundFile withSpeakers(List<String> names) {
    return channels > 2 && names.size() == channels
        ? new SoundFile(rate, channels, frames, warning, names, loop, opener)
        : this;
  }

  /** Ignores a loop outside the sound. Some programs write an end that is one too large. */
  SoundFile withLoop(Optional<Loop> declared) {
    Optional<Loop> valid =
        declared
            .filter(each -> each.start < Math.min(each.end, frames) - 1 && each.end <= frames + 1)
            .map(each -> new Loop(each.start, Math.min(each.end, frames), each.forward));
    return new SoundFile(rate, channels, frames, warning, speakers, valid, opener);
  }

  static IOException damaged(long frames, int rate) {
    return new IOException("it is damaged after " + seconds(frames, rate));
  }

  /** A number of frames as a time, for a message. */
  public static String seconds(long frames, int rate) {
    return String.format(Locale.ROOT, "%.2f s", (double) frames / rate);
  }

  /** Decodes the first {@code count} frames, as {@code [channel][frame]}. */
  public float[][] firstFrames(int count) throws IOException {
    return framesFrom(0, count);
  }

  /** Decodes {@code count} frames from {@code start} on, as {@code [channel][frame]}. */
  public float[][] framesFrom(long start, int count) throws IOException {
    float[][] samples = new float[channels][count];
    try (FrameReader cursor = new FrameReader(opener.open())) {
      cursor.moveTo(start);
      cursor.read(samples, 0, count);
    }
    return samples;
  }
}
